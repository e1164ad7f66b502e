"""The parts about statistics that several reports share."""

import math

from market_core.presentation.chart import Ink
from market_core.presentation.summary import Inked, Summary
from market_core.presentation.wording import counted, fixed
from market_core.stats.hurst import METHODS, Hurst
from market_core.stats.nine_moments import Moment
from market_core.stats.stylized_facts import Facts

HURST_TERMS = (
    "The Hurst exponent is 0.5 for coin tosses, higher for trends, and lower for reversals. "
    "Shuffled is the same data in random order, which has no memory. The crossover is the span "
    "past which memory fades."
)

_VERDICT_INKS = {True: Ink.UP, False: Ink.DOWN, None: Ink.STRONG}
_HALF_INTERVAL, _HALF_PICTURE = 4, 12  # in characters


def realism(subject: str, facts: Facts) -> str:
    """One sentence on how many of the stylized facts the subject shows."""
    verdicts = [fact.holds for fact in facts.named().values()]
    passed, unclear = verdicts.count(True), verdicts.count(None)
    if passed == len(verdicts):
        return f"{subject} moves like a real market, by all 3 tests."
    if unclear == len(verdicts):
        return f"{subject} gives too little evidence to tell whether it moves like a real market."
    doubt = f", and {unclear} {'is' if unclear == 1 else 'are'} unclear" if unclear else ""
    return f"{subject} passes {passed} of 3 tests of moving like a real market{doubt}."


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
    summary.note(
        "Real markets have three traits, called stylized facts: huge moves more often than a bell "
        "curve allows (fat tails), unpredictable returns, and calm and stormy spells (clustered "
        "volatility)."
    )


def describe_hurst(found: Hurst) -> Summary:
    """Say whether the steps trend or reverse, which is whether the interval leaves out 0.5."""
    if found.reason:
        return Summary(f"There is no Hurst exponent: {found.reason}.")
    if found.misfit:
        fault = "wander like prices" if found.misfit == "wanders" else "cancel each other out"
        answer = f"These values {fault}, so they are not the steps that the method assumes"
    elif round(found.low, 2) > 0.5:
        answer = "The steps trend, or tend to keep their direction"
    elif round(found.high, 2) < 0.5:
        answer = "The steps tend to reverse"
    else:
        answer = "The steps show no clear trend or reversal"
    summary = Summary(f"{answer}.", f"By {METHODS[found.method]}")
    summary.figures([("Hurst exponent", hurst_in_figures(found))])
    summary.note(HURST_TERMS)
    return summary


def hurst_in_figures(found: Hurst) -> str:
    """The exponent with its interval, its shuffled control and its crossover."""
    if found.reason:
        return found.reason
    bend = found.crossover
    interval = "no interval" if found.misfit else f"95%: {fixed(found.low)} to {fixed(found.high)}"
    return (
        f"{fixed(found.value)} ({interval}), shuffled {fixed(found.shuffled)}, "
        f"crossover {'near' if bend.seen else 'past'} {counted(round(bend.steps), 'step')}"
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
