"""The parts about statistics that several reports share."""

import math

from market_core.presentation.chart import Ink
from market_core.presentation.summary import Inked, Summary
from market_core.stats.nine_moments import Moment
from market_core.stats.stylized_facts import Facts

_VERDICT_INKS = {True: Ink.UP, False: Ink.DOWN, None: Ink.STRONG}
_HALF_INTERVAL, _HALF_PICTURE = 4, 12  # in characters


def add_facts(summary: Summary, facts: Facts, sampling: str) -> None:
    """Say whether each stylized fact of real markets holds, with its evidence."""
    summary.heading(f"Does it behave like a real market, {sampling}?")
    reasons = {fact.evidence for fact in facts.named().values()}
    if len(reasons) == 1:  # all share one reason, such as too little data
        summary.paragraph(f"No verdict: {reasons.pop()}.")
        return
    summary.figures(
        (name, Inked(fact.word, _VERDICT_INKS[fact.holds]), fact.evidence)
        for name, fact in facts.named().items()
    )


def interval_picture(moment: Moment) -> Inked:
    """Draw a moment against its interval: a dot on or beside it, or an arrow if further off."""
    bar = f"├{'─' * (2 * _HALF_INTERVAL - 1)}┤".center(2 * _HALF_PICTURE + 1)
    if math.isnan(moment.value):
        return Inked(bar, Ink.MUTED)
    cells = round(abs(moment.offset) * _HALF_INTERVAL)
    cells = cells if moment.inside else max(cells, _HALF_INTERVAL + 1)
    side, arrow = (1, "→") if moment.offset > 0 else (-1, "←")
    place = _HALF_PICTURE + side * min(cells, _HALF_PICTURE)
    mark = arrow if cells > _HALF_PICTURE else "●"
    return Inked(bar[:place] + mark + bar[place + 1 :], Ink.UP if moment.inside else Ink.DOWN)
