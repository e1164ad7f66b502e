"""Question: how are the bid-ask spread, and the waits between trades, distributed?

The spread is described by its usual sign and its skew. The waits are compared with those of a
Poisson process, whose standard deviation equals their mean. Each of two markets is run with news
once a day, and with news in a steady stream.
"""

from dataclasses import replace

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments.experiment import Answer, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.questions.markets import MARKETS, MARKETS_EXPLAINED
from market_core.experiments.questions.wording import by_case, sentence
from market_core.experiments.verdicts import side_of
from market_core.models.market import create_market
from market_core.presentation.chart import Chart, Ink, Series
from market_core.scenario.scenario import Scenario
from market_core.stats.moments import moments
from market_core.sweeps.charts import curves
from market_core.sweeps.measures import Measures, Observation

_NEWS_INTERVALS = {"daily news": 1.0, "steady news": 0.01}
_CASES = [f"{market} with {news}" for market in MARKETS for news in _NEWS_INTERVALS]
_PERCENTILES = [1, 5, 10, 25, 50, 75, 90, 95, 99]
_MEAN_WAITS = np.array([0, 0.5, 1, 2, 3, 4, 6, 8])
"""The lengths of wait that are charted, as multiples of the mean wait."""
_POISSON_MARGIN = 0.1
"""Waits count as a Poisson process's if their deviation over their mean is this near 1."""
_SYMMETRY_MARGIN = 0.25
"""Spreads count as symmetric if their skewness is this near 0."""
_WAITS = {
    "above": "burstier than a Poisson process",
    "below": "more regular than a Poisson process",
    "level": "as uneven as a Poisson process",
}
_SIGNS = {"above": "mostly negative", "below": "mostly positive"}
_SKEWS = {"above": "skewed upwards", "below": "skewed downwards", "level": "symmetric"}


def spreads_of(scenario: Scenario) -> Floats:
    """Run a market and sample its spread: the log of the lowest sell limit over the highest buy.

    It is read every so many calls, about once a day. Reading it at the close would mislead, since
    that is the day's calmest moment.
    """
    market = create_market(scenario)
    spreads = []
    while market.day < scenario["days"]:
        market.advance(scenario["days"], calls=market.size // 2 + 1)
        limits = market.limits()
        spreads.append(np.log(limits["sell"].min() / limits["buy"].max()))
    return np.array(spreads)


def spread_measures(spreads: Floats) -> Measures:
    """Sum up spreads: the share that are negative (the limits overlap), skew and percentiles."""
    found = {"overlap": float(np.mean(spreads < 0)), "spread_skew": moments(spreads).skew}
    for percent, level in zip(_PERCENTILES, np.percentile(spreads, _PERCENTILES), strict=True):
        found[f"spread_{percent}"] = level
    return found


def quotes_and_waits(observation: Observation) -> Measures:
    """Measure one run: its spreads, and the share of its waits that exceed each length."""
    waits = np.diff(observation.trades["time"])
    return spread_measures(spreads_of(observation.market.scenario)) | {
        f"longer_{times:g}": np.mean(waits > times * waits.mean()) for times in _MEAN_WAITS
    }


def spread_shape(overlaps: Floats, skews: Floats) -> str:
    """Describe the spread's sign and skew in words, from each run's measures."""
    sign = _SIGNS.get(side_of(overlaps, 0.5), "of undecided sign")
    return f"{sign} and {_SKEWS.get(side_of(skews, 0, _SYMMETRY_MARGIN), 'of undecided skew')}"


def wait_pattern(variations: Floats) -> str:
    """Describe the waits in words, from each run's deviation of waits over their mean."""
    return _WAITS.get(side_of(variations, 1, _POISSON_MARGIN), "undecided")


def _measure_by_case(runs: Runs, measure: str) -> Floats:
    """Gather a measure into a row for each of `_CASES` and a column for each replicate."""
    return np.concatenate([runs(market, measure) for market in MARKETS])


def _answer_spread(runs: Runs) -> tuple[Answer, Chart]:
    overlaps = _measure_by_case(runs, "overlap")
    skews = _measure_by_case(runs, "spread_skew")
    levels = 100 * np.stack(
        [_measure_by_case(runs, f"spread_{each}") for each in _PERCENTILES], axis=1
    )
    found = [
        f"For {case}, the median is {Figure(level[_PERCENTILES.index(50)]):.2f}% and the skewness "
        f"{Figure(skew):.1f}; it is negative {Figure(100 * overlap):.1f}% of the time."
        for case, level, skew, overlap in zip(_CASES, levels, skews, overlaps, strict=True)
    ]
    answer = Answer(
        "How is the spread distributed?",
        sentence(by_case(_CASES, list(map(spread_shape, overlaps, skews)))),
        "It runs from the highest limit to buy up to the lowest to sell, and is negative while a "
        f"trade waits to be called. {MARKETS_EXPLAINED} {' '.join(found)}",
    )
    named = dict(zip(_CASES, levels, strict=True))
    return answer, curves("The spread", _PERCENTILES, named, "percentile", "spread, %", rules=[0])


def _answer_waits(runs: Runs) -> tuple[Answer, Chart]:
    variations = _measure_by_case(runs, "wait_variation")
    found = [
        f"{Figure(each):.2f} for {case}" for case, each in zip(_CASES, variations, strict=True)
    ]
    answer = Answer(
        "How are the times between trades distributed?",
        sentence(by_case(_CASES, list(map(wait_pattern, variations)))),
        f"Their deviation over their mean is {'; '.join(found)}. For a Poisson process it is 1, "
        f"and an interval within ±{_POISSON_MARGIN} of that counts as the same. Steady news comes "
        f"{1 / _NEWS_INTERVALS['steady news']:.0f} times a day.",
    )
    longer = np.stack(
        [_measure_by_case(runs, f"longer_{times:g}") for times in _MEAN_WAITS], axis=1
    )
    chart = curves(
        "Times between trades",
        _MEAN_WAITS,
        dict(zip(_CASES, longer, strict=True)),
        "wait, over the mean wait",
        "share of waits that are longer",
        log_y=True,
    )
    poisson = Series(_MEAN_WAITS, np.exp(-_MEAN_WAITS), "Poisson", Ink.MUTED, "dotted")
    return answer, replace(chart, series=[*chart.series, poisson])


def _answer(runs: Runs) -> Findings:
    spread, spread_chart = _answer_spread(runs)
    waits, waits_chart = _answer_waits(runs)
    return Findings(answers=[spread, waits], charts=[spread_chart, waits_chart])


EXPERIMENTS = [
    Experiment(
        "spread",
        "Open question: the spread, and the times between trades",
        _answer,
        studies={
            name: Study(
                market | {"days": 2500},
                {"news_interval": list(_NEWS_INTERVALS.values())},
                16,
                f"{__name__}:quotes_and_waits",
            )
            for name, market in MARKETS.items()
        },
    )
]
