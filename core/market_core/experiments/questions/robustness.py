"""Two questions: do the three stylized facts survive herding, and do they survive a market maker?

The facts are fat tails, unpredictable returns and clustered volatility. Each is tested in every
run, and holds in a market if most runs show it. Comparing a market with and without the change says
whether the fact is gained, kept, lost or absent. The market maker sets the price by auction.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments.experiment import Answer, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.questions.markets import MARKETS, MARKETS_EXPLAINED, SP500
from market_core.experiments.questions.wording import by_case, join_with_and, sentence
from market_core.experiments.verdicts import Tally, Verdict
from market_core.presentation.chart import Chart
from market_core.stats.stylized_facts import stylized_facts_of
from market_core.sweeps.charts import curves
from market_core.sweeps.measures import Measures, Observation


class _FactDisplay(NamedTuple):
    """How one fact appears in the answers and charts."""

    name: str
    figure: str
    """The name of the statistic that measures it."""
    format_spec: str
    limits: list[float]
    """The thresholds of its test, which are drawn as lines."""
    span: tuple[float, float] | None = None
    """The range of the chart's vertical axis."""


_FACTS = {
    "fat_tails": _FactDisplay("fat tails", "excess kurtosis", ".1f", [1]),
    "no_memory": _FactDisplay(
        "unpredictable returns", "Hurst exponent", ".2f", [0.4, 0.6], (0.3, 0.7)
    ),
    "clustered_volatility": _FactDisplay("clustering", "rank correlation of sizes", ".3f", [0.02]),
}
_RULE = "A fact holds if analyze finds it in the daily returns of most runs, beyond chance."
_CHANGES: dict[tuple[Verdict, Verdict], str] = {
    (False, True): "gained",
    (True, True): "kept",
    (True, False): "lost",
    (False, False): "absent",
}
"""The word for a fact, by whether it held before a change and whether it held after."""
_SIZE_FACTOR = 4
"""The study "rare" has this many times the agents, who rethink this many times more rarely."""


def verdicts(observation: Observation) -> Measures:
    """Measure one run: whether each fact holds in its daily returns, and the fact's figure."""
    found: Measures = {}
    for key, fact in vars(stylized_facts_of(np.diff(np.log(observation.closes)))).items():
        found |= {key: float(fact.holds is True), f"{key}_figure": fact.figure}
    return found


def change(before: Floats, after: Floats) -> str:
    """Say what became of a fact, from whether it held in each run before and after a change."""
    return _CHANGES.get((Tally.of(before).usually, Tally.of(after).usually), "undecided")


def _evidence(runs: Runs, study: str, key: str, place: Any = slice(None)) -> str:
    """List a fact's figure at each point of a study, with how many runs showed the fact.

    If the study varies two settings, `place` picks one value of the first.
    """
    figures, held = (np.atleast_2d(runs(study, name)[place]) for name in (f"{key}_figure", key))
    return ", ".join(
        f"{Figure(figure):z{_FACTS[key].format_spec}} ({np.nansum(each):.0f}/{len(each)})"
        for figure, each in zip(figures, held, strict=True)
    )


def _chart(key: str, x_label: str, ticks: Sequence[str], named: dict[str, Floats]) -> Chart:
    """Chart a fact's figure at evenly spaced settings, which `ticks` names."""
    shown = _FACTS[key]
    places = np.arange(len(ticks), dtype=float)
    chart = curves(sentence(shown.name), places, named, x_label, shown.figure, rules=shown.limits)
    return replace(
        chart,
        x_ticks=list(zip(places, ticks, strict=True)),
        x_range=(-0.3, len(ticks) - 0.7),
        y_range=shown.span,
    )


def _answer_herding(runs: Runs) -> Findings:
    sizes = [f"{size:,.0f}" for size in runs.axis("sizes", "agents")]
    cases = [f"N = {size}" for size in sizes]
    changes, found, charts = [], [], []
    for key, shown in _FACTS.items():
        held_alone, held_herding = runs("sizes", key)
        words = [change(*pair) for pair in zip(held_alone, held_herding, strict=True)]
        changes.append(f"{shown.name}: {by_case(cases, words)}")
        found.append(
            f"{sentence(shown.figure)} with herding: {_evidence(runs, 'sizes', key, 1)}; without: "
            f"{_evidence(runs, 'sizes', key, 0)}."
        )
        alone, herding = runs("sizes", f"{key}_figure")
        charts.append(_chart(key, "agents N", sizes, {"herding": herding, "no herding": alone}))
    with_rare_rethinking = [
        f"{each.figure} {_evidence(runs, 'rare', key)}" for key, each in _FACTS.items()
    ]
    answer = Answer(
        "What does herding do to the three facts, and how does that depend on N?",
        ". ".join(map(sentence, changes)),
        f"{_RULE} In sp500, for N = {join_with_and(sizes)}, with the runs that show it in "
        f"brackets. {' '.join(found)} With {_SIZE_FACTOR * SP500['agents']} agents, who rethink "
        f"{_SIZE_FACTOR} times more rarely: {join_with_and(with_rare_rethinking)}.",
    )
    return Findings(answers=[answer], charts=charts)


def _answer_auctions(runs: Runs) -> Findings:
    counts = [f"{count:,.0f}" for count in runs.axis("sp500", "auctions")[1:]]
    changes = []
    found = []
    all_changes = set()
    for market in MARKETS:
        outcomes, figures = [], []
        for key, shown in _FACTS.items():
            calls, *auctions = runs(market, key)
            words = [change(calls, each) for each in auctions]
            all_changes.update(words)
            outcomes.append(f"{shown.name} {by_case([f'm = {m}' for m in counts], words)}")
            figures.append(f"{shown.figure} {_evidence(runs, market, key)}")
        found.append(f"In {market}: {'; '.join(figures)}.")
        fills, trades = (runs(market, name)[1:].sum() for name in ("fills", "trades"))
        found.append(
            f"An auction there fills {fills / max(trades, 1):.0f} agents, who skip its move."
        )
        changes.append(f"In {market}: {'; '.join(outcomes)}")
    answer = Answer(
        "Do the three facts survive a market maker?",
        f"{survival(all_changes)}. {'. '.join(changes)}",
        f"{_RULE} With calls, and then m = {join_with_and(counts)} auctions a day; the runs that "
        f"show it are in brackets. {MARKETS_EXPLAINED} {' '.join(found)}",
    )
    charts = [
        _chart(
            key,
            "auctions a day",
            ["calls", *counts],
            {market: runs(market, f"{key}_figure") for market in MARKETS},
        )
        for key in _FACTS
    ]
    return Findings(answers=[answer], charts=charts)


def survival(changes: set[str]) -> str:
    """Answer whether the facts survive, from all the words that `change` gave them."""
    if "lost" in changes:
        return "Not always" if "kept" in changes else "No"
    return "Yes" if "kept" in changes and "undecided" not in changes else "Undecided"


_EXTRA = f"{__name__}:verdicts"
EXPERIMENTS = [
    Experiment(
        "herding",
        "Open question: what herding does to the three facts",
        _answer_herding,
        studies={
            "sizes": Study(
                SP500 | {"days": 2500},
                {"herding": [0, SP500["herding"]], "agents": [16, 64, 256, 1024]},
                12,
                _EXTRA,
            ),
            "rare": Study(
                SP500
                | {
                    "days": 2500,
                    "agents": _SIZE_FACTOR * SP500["agents"],
                    "rethinking": SP500["rethinking"] / _SIZE_FACTOR,
                },
                {},
                12,
                _EXTRA,
            ),
        },
    ),
    Experiment(
        "auctions",
        "Open question: do the three facts survive a market maker?",
        _answer_auctions,
        studies={
            name: Study(market | {"days": 2500}, {"auctions": [0, 1, 10, 100]}, 24, _EXTRA)
            for name, market in MARKETS.items()
        },
    ),
]
