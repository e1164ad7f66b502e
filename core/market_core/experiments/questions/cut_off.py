"""Question: do the tails of returns end in an inverse cubic law, or in an exponential cut-off?

Under the inverse cubic law of real markets, the share of returns larger than r falls as r^-3. The
thesis names two tests: which law fits the largest returns better, and whether a high moment keeps
growing with the sample. Both must agree. One run is too short for either, so runs are pooled, and
each pool is a replicate.
"""

import math
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments.experiment import Answer, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.questions.markets import TWO_POINT
from market_core.experiments.questions.wording import sentence
from market_core.presentation.chart import SERIES_INKS, Chart, Series
from market_core.stats.far_tails import contest
from market_core.stats.tails import hill
from market_core.sweeps.charts import curves
from market_core.sweeps.measures import Measures, Observation
from market_core.sweeps.result import means_of

DAYS = 20_000
POOLS = 12
RUNS_PER_POOL = 16
MOMENT_ORDER = 6
"""In a sample of n from an inverse cubic law, the sixth moment grows as n^(6/3 - 1), so as n."""
THESIS_LAW = 1.4, 40
"""The exponent and cut-off of the thesis's law: 8 deviations, as it finds for the Swiss franc."""
_CLUSTERED = "clustered cubic"
# How many of the largest returns are stored for a run, fitted in a pool, and drawn in the chart.
_KEPT_PER_RUN = 100
_FITTED_PER_POOL = 400
_DRAWN = 2000
_COLUMNS = ["moment", *(f"largest_{rank + 1}" for rank in range(_KEPT_PER_RUN))]
_SAMPLINGS = {"daily": "by the day", "tick": "by the trade"}


def summarize_run(returns: Floats) -> Floats:
    """Reduce a run's returns to the log of their sixth moment, followed by their largest sizes.

    Sizes are in units of the mean size. The deviation would not do: one huge return inflates it.
    """
    if np.count_nonzero(returns) <= _KEPT_PER_RUN:
        return np.full(len(_COLUMNS), math.nan)
    sizes = np.sort(np.abs(returns) / np.abs(returns).mean())[::-1]
    return np.append(math.log(np.mean(sizes**MOMENT_ORDER)), sizes[:_KEPT_PER_RUN])


def extremes(observation: Observation) -> Measures:
    """Measure one run: the summary of its daily returns, and that of its returns by the trade."""
    samples = {"daily": np.diff(np.log(observation.closes)), "tick": observation.tick_returns}
    return {
        f"{sampling}_{column}": value
        for sampling, returns in samples.items()
        for column, value in zip(_COLUMNS, summarize_run(returns), strict=True)
    }


def cut_off_sample(random: np.random.Generator, alpha: float, cutoff: float, count: int) -> Floats:
    """Draw sizes, from 1 up, whose share above r is proportional to r^-alpha·exp(-r/cutoff).

    That is the product of a power law's share and an exponential's, so it is the law of the smaller
    of two draws, one from each.
    """
    return 1 + np.minimum(random.pareto(alpha, count), random.exponential(cutoff, count))


def clustered_cubic_runs(random: np.random.Generator, count: int) -> Floats:
    """Draw rows of GARCH(1,1) returns, which have clustered volatility and inverse cubic tails."""
    # The tails have exponent 3 because E[(reaction·z² + persistence)^(3/2)] = 1 for a normal z.
    floor, reaction, persistence = 0.00475, 0.1, 0.89525
    warm_up_days = 1000
    returns = random.standard_normal((warm_up_days + DAYS, count))
    variance = np.ones(count)
    for day in returns:
        day *= np.sqrt(variance)
        variance = floor + reaction * day**2 + persistence * variance
    return returns[-DAYS:].T


class TailTests(NamedTuple):
    """The tests' results on one kind of returns. Each figure has a replicate for each pool."""

    cubic_score: Figure
    """Vuong's z: positive if the cubic law fits the largest returns better than a cut-off law."""
    bend_score: Figure
    """Positive if a cut-off law fits them better than a pure power law."""
    hill: Figure
    """Hill's estimate of the tail's exponent."""
    growth: Figure
    """g, where the moment of n returns grows as n^g: 1 for the cubic law, 0 if it is finite."""

    def verdict(self, clustered: "TailTests") -> str:
        """Name the law on which both tests agree, or say "undecided".

        A steeper power law also fails both tests of the cubic law, but shows no bend. Clustered
        extremes are few, and make even a cubic law look cut off. So for a cut-off, the moment must
        grow clearly slower than in `clustered`, which is such a law.
        """
        score = means_of(self.cubic_score.replicates)
        growth = means_of(self.growth.replicates)
        least_for_cubic = min(float(means_of(clustered.growth.replicates).low), 1)
        if score.high < 0 and growth.high < least_for_cubic:
            bends = means_of(self.bend_score.replicates).low > 0
            return "cut off" if bends else "thinner than cubic"
        is_cubic = score.low > 0 and 0.5 < growth.low <= 1 <= growth.high
        return "inverse cubic" if is_cubic else "undecided"

    def __str__(self) -> str:
        return f"z {self.cubic_score:.1f}, g {self.growth:.2f}, Hill exponent {self.hill:.1f}"


def run_tail_tests(summaries: Floats) -> TailTests:
    """Pool the runs, of which `summaries` has a row each, and test every pool."""
    by_pool = [_pool_figures(pool) for pool in _pools(summaries, RUNS_PER_POOL)]
    by_figure = np.reshape(by_pool, (-1, len(TailTests._fields))).T
    return TailTests(*(Figure(replicates) for replicates in by_figure))


def _pools(summaries: Floats, runs: int) -> Floats:
    """Group the usable summaries into pools of so many runs, and drop those left over."""
    known = summaries[np.isfinite(summaries[:, 0])]
    return known[: len(known) // runs * runs].reshape(-1, runs, len(_COLUMNS))


def _pool_figures(pool: Floats) -> tuple[float, ...]:
    """Compute one pool's figures, in the order of the fields of `TailTests`."""
    sizes = _largest(pool)
    count = min(_FITTED_PER_POOL, len(sizes) - 1)
    growth = (_log_moment(pool) - pool[:, 0].mean()) / math.log(len(pool))
    return *contest(sizes, count), hill(sizes, count), growth


def _largest(pool: Floats) -> Floats:
    """List a pool's largest sizes in falling order, as far down as every run has kept its own."""
    sizes = pool[:, 1:]
    return np.sort(sizes[sizes >= sizes[:, -1].max()])[::-1]


def _log_moment(pool: Floats) -> float:
    """Return the log of the moment of all the returns in a pool."""
    return math.log(np.exp(pool[:, 0]).mean())


def _answer(runs: Runs) -> Findings:
    market = {
        words: np.column_stack([runs("extremes", f"{name}_{column}") for column in _COLUMNS])
        for name, words in _SAMPLINGS.items()
    }
    random = np.random.default_rng(runs.seed)
    count = runs.sweeps["extremes"].replicates
    laws = {
        "cubic": random.standard_t(3, (count, DAYS)),
        _CLUSTERED: clustered_cubic_runs(random, count),
        "cut-off": cut_off_sample(random, *THESIS_LAW, count * DAYS).reshape(count, DAYS),
    }
    controls = {name: np.array([summarize_run(run) for run in rows]) for name, rows in laws.items()}
    tests = {name: run_tail_tests(each) for name, each in (market | controls).items()}
    verdicts = {name: each.verdict(tests[_CLUSTERED]) for name, each in tests.items()}
    daily, tick = (verdicts[name] for name in market)
    ours, known = (
        "; ".join(f"{name}: {verdicts[name]} ({tests[name]})" for name in names)
        for names in (market, controls)
    )
    conclusion = daily if daily == tick else f"{daily} by the day, {tick} by the trade"
    answer = Answer(
        "Are DSEM's tails cut off exponentially, or by an inverse cubic law?",
        sentence(conclusion),
        f"Two tests must agree. Vuong's z is positive if the largest returns favour the cubic law "
        f"over r^-α·exp(-r/r_c). The sixth moment of n returns grows as n^g, where g is 1 for the "
        f"cubic law and falls to 0 past a cut-off. For r_p in {{0.5, 1.5}}, {ours}. "
        f"Controls with known laws, {known}. Clustering mimics a cut-off, so g must lie clearly "
        f"under the {_CLUSTERED} law's.",
    )
    everything = {f"DSEM {name}": each for name, each in market.items()}
    everything |= {f"control: {name}": each for name, each in controls.items()}
    drawn = {name: each for name, each in everything.items() if len(_pools(each, RUNS_PER_POOL))}
    return Findings(
        answers=[answer],
        charts=[_largest_returns_chart(drawn), _moment_chart(drawn)] if drawn else [],
    )


def _largest_returns_chart(named: dict[str, Floats]) -> Chart:
    """Chart rank against size on log axes, where a power law is a straight line."""
    series = []
    for (name, summaries), ink in zip(named.items(), SERIES_INKS, strict=False):
        sizes = _largest(_pools(summaries, 1)[:, 0])[:_DRAWN]
        ranks = np.arange(1.0, len(sizes) + 1)
        series.append(Series(sizes[::-1] / sizes[-1], ranks[::-1], name, ink))
    return Chart(
        "The largest returns of all runs",
        series,
        "size, over the least shown",
        "rank",
        log_x=True,
        log_y=True,
    )


def _moment_chart(named: dict[str, Floats]) -> Chart:
    """Chart how the moment grows as more runs are pooled."""
    pooled = [1, 2, 4, 8, RUNS_PER_POOL]

    def gains(pool: Floats) -> list[float]:
        logs = [np.mean([_log_moment(each) for each in _pools(pool, runs)]) for runs in pooled]
        return [math.exp(each - logs[0]) for each in logs]

    grown = {
        name: np.transpose([gains(pool) for pool in _pools(summaries, RUNS_PER_POOL)])
        for name, summaries in named.items()
    }
    return curves(
        "The sixth moment", pooled, grown, "runs pooled", "over one run's", log_x=True, log_y=True
    )


EXPERIMENTS = [
    Experiment(
        "cut-off",
        "Open question: an exponential cut-off, or the inverse cubic law",
        _answer,
        studies={
            "extremes": Study(
                TWO_POINT | {"days": DAYS},
                {},
                POOLS * RUNS_PER_POOL,
                f"{__name__}:extremes",
            )
        },
    )
]
