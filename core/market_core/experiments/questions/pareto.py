"""Question: does the wealth of the richest agents follow Pareto's law, as real wealth does?

A run passes if its richest 1% are richer than a log-normal predicts, and follow a power law with a
realistic exponent. The answer is yes for a market in which most runs pass.
"""

import math
from dataclasses import replace

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments.experiment import Answer, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.verdicts import Tally
from market_core.presentation.chart import Chart, Ink, Series
from market_core.stats.wealth import log_normal_spread, pareto_tail
from market_core.sweeps.charts import curves
from market_core.sweeps.measures import Measures, Observation

AGENTS = 10_000
MARKETS = {"0.5": "r_p = 0.5", "[0, 1.25]": "r_p in {0, 1.25}", "[0.5, 1.5]": "r_p in {0.5, 1.5}"}
"""Each market's `price_response` setting, and the name that the report gives it."""
_TOP_SHARES = np.array([0.25, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005, 0.0002])
_CONTROL_SAMPLES = 200
_LARGEST_EXPONENT = 3
"""Real wealth has a smaller exponent. A far larger one describes agents who are nearly equal."""


def richest(observation: Observation) -> Measures:
    """Measure one run: the test of Pareto's law on its final wealth, and the profile to chart."""
    wealth = observation.market.wealth()
    tail = pareto_tail(wealth)
    return {
        "pareto_alpha": tail.alpha,
        "pareto_score": tail.score,
        "pareto_excess": tail.excess,
        "is_pareto": math.nan if tail.is_pareto is None else float(tail.is_pareto),
        "richest_over_mean": wealth.max() / wealth.mean(),
    } | {f"top_{share}": each for share, each in zip(_TOP_SHARES, _profile(wealth), strict=True)}


def _profile(wealth: Floats) -> Floats:
    """Find log wealth at each top share, in deviations of the log-normal that the test uses."""
    logs = np.log(np.maximum(wealth, 1e-300))  # a ruined agent still needs a logarithm
    quarter, hundredth = np.quantile(logs, [0.75, 0.99])
    spread = log_normal_spread(hundredth - quarter, 0.01) or math.nan
    return np.asarray((np.quantile(logs, 1 - _TOP_SHARES) - quarter) / spread)


def _answer(runs: Runs) -> Findings:
    verdicts, alphas, excesses, scores = (
        runs("richest", name)
        for name in ("is_pareto", "pareto_alpha", "pareto_excess", "pareto_score")
    )
    passed = (verdicts == 1) & (alphas < _LARGEST_EXPONENT)
    tallies = [Tally.of(of_market) for of_market in passed]
    found = "; ".join(
        f"{market}: {tallies[index]}, excess {Figure(excesses[index]):.2f}, shape score "
        f"{Figure(scores[index]):.1f}, exponent {Figure(alphas[index]):.1f}"
        for index, market in enumerate(MARKETS.values())
    )
    random = np.random.default_rng(runs.seed)
    log_normal, pareto = (
        Tally.of(np.array([pareto_tail(each).is_pareto for each in samples], float))
        for samples in (
            random.lognormal(size=(_CONTROL_SAMPLES, AGENTS)),
            1 + random.pareto(1.5, (_CONTROL_SAMPLES, AGENTS)),
        )
    )
    answer = Answer(
        "Is the wealth of the richest Pareto-distributed at N = 10,000?",
        verdict(dict(zip(MARKETS.values(), tallies, strict=True))),
        "A run passes if its richest 1% are richer than a log-normal predicts (an excess above 1, "
        f"beyond chance), and have Pareto's shape (a score within ±1.96) with an exponent under "
        f"{_LARGEST_EXPONENT}. {found}. Controls: "
        f"log-normal samples pass in {log_normal}, and Pareto samples in {pareto}.",
    )
    return Findings(answers=[answer], charts=[_chart(runs)])


def verdict(markets: dict[str, Tally]) -> str:
    """Answer yes if most runs of some market pass, and no if most runs of every market fail."""
    if passing := [name for name, tally in markets.items() if tally.usually]:
        return f"Yes, for {' and '.join(passing)}"
    return "No" if all(tally.usually is False for tally in markets.values()) else "Undecided"


def _chart(runs: Runs) -> Chart:
    """Chart each market's profile of wealth beside those of an exact log-normal and Pareto law."""
    from scipy.special import ndtri

    profiles = np.stack([runs("richest", f"top_{share}") for share in _TOP_SHARES], axis=1)
    named = dict(zip(MARKETS.values(), profiles, strict=True))
    chart = curves(
        "The richest, beside the two laws",
        1 / _TOP_SHARES,
        named,
        "the richest one in",
        "log wealth, in deviations",
        log_x=True,
        wide=True,
    )
    ranks = (np.arange(100_000) + 0.5) / 100_000
    laws = {"log-normal": np.exp(ndtri(ranks)), "Pareto": 1 / ranks}
    guides = [
        Series(1 / _TOP_SHARES, _profile(wealth), name, ink, "dotted")
        for (name, wealth), ink in zip(laws.items(), (Ink.MUTED, Ink.DOWN), strict=True)
    ]
    return replace(chart, series=[*chart.series, *guides])


EXPERIMENTS = [
    Experiment(
        "pareto",
        "Open question: the wealth of the richest, at 10,000 agents",
        _answer,
        studies={
            "richest": Study(
                {"model": "dsem", "agents": AGENTS, "days": 2000},
                {"price_response": list(MARKETS)},
                6,
                f"{__name__}:richest",
            )
        },
    )
]
