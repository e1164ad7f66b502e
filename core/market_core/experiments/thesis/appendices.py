"""The claims of the thesis's appendices, which are about methods and need no market.

- B: sampling a price by the clock makes even Gaussian jumps look fat-tailed.
- C1: of three estimators of the Hurst exponent, scaled window variance is the most accurate, then
  dispersional analysis, then the rescaled range (R/S).
- C2: only scaled window variance mistakes fat-tailed steps, a Lévy flight, for memory.

They take seconds on made-up series, so they run without a sweep.
"""

import numpy as np

from market_core.base.arrays import Floats, Table
from market_core.base.seeds import stream
from market_core.experiments import fits
from market_core.experiments.experiment import Claim, Experiment, Findings, Runs
from market_core.stats import synthesis
from market_core.stats.hurst import estimate
from market_core.stats.moments import moments
from market_core.stats.sampling import last_ticks
from market_core.sweeps.charts import curves

METHODS = ("rs", "dispersional", "swv")
SERIES_LENGTH = 1000
"""Steps in each made-up series."""

_LOOKS_LIKE_MEMORY = 0.6
"""A Hurst exponent above this is read as memory."""


def _long_table(key: str, values: Floats, named: dict[str, Floats]) -> Table:
    """Lay out arrays as a table, with a row for each of the key's values and each replicate."""
    count = next(iter(named.values())).shape[-1]
    index = {key: np.repeat(values, count), "replicate": np.tile(np.arange(count), len(values))}
    return index | {name: each.ravel() for name, each in named.items()}


def _hurst_estimates(series: list[list[Floats]]) -> dict[str, Floats]:
    """Estimate the Hurst exponent of every series by each method."""
    return {
        method: np.array([[estimate(steps, method) for steps in row] for row in series])
        for method in METHODS
    }


def _judge_estimators(runs: Runs) -> Findings:
    """Judge C1 on noise with a known Hurst exponent, and C2 on Lévy flights."""
    random = stream(runs.seed, "estimators")
    count = 20 if runs.quick else 200
    exponents = np.arange(1, 10) / 10  # the noise's true Hurst exponents, 0.1 to 0.9
    alphas = np.arange(11, 21) / 10  # the flights' tail exponents, 1.1 (fattest) to 2 (Gaussian)
    noise = _hurst_estimates(
        [
            [synthesis.paxson_fgn(each, SERIES_LENGTH, random) for _ in range(count)]
            for each in exponents
        ]
    )
    flights = _hurst_estimates(
        [
            [synthesis.levy_steps(each, SERIES_LENGTH, random) for _ in range(count)]
            for each in alphas
        ]
    )
    errors = {
        method: np.sqrt(np.mean((found - exponents[:, None]) ** 2))
        for method, found in noise.items()
    }
    at_fattest_tails = {method: found[0].mean() for method, found in flights.items()}
    fooled = [method for method, value in at_fattest_tails.items() if value > _LOOKS_LIKE_MEMORY]

    def listing(figures: dict[str, float], digits: int) -> str:
        return ", ".join(f"{method} {value:.{digits}f}" for method, value in figures.items())

    return Findings(
        {
            "C1": (
                f"RMSE {listing(errors, 3)}",
                bool(errors["swv"] < errors["dispersional"] < errors["rs"]),
            ),
            "C2": (f"H at α = 1.1: {listing(at_fattest_tails, 2)}", fooled == ["swv"]),
        },
        charts=[
            curves(
                "Bias on fractional Gaussian noise",
                exponents,
                {name: each - exponents[:, None] for name, each in noise.items()},
                "true H",
                "estimate - H",
                rules=[0],
            ),
            curves(
                "Lévy flight, which has no memory",
                alphas,
                flights | {"1/α": 1 / alphas[:, None]},
                "α",
                "estimated H",
                rules=[0.5],
            ),
        ],
        tables={
            "noise": _long_table("hurst", exponents, noise),
            "levy": _long_table("alpha", alphas, flights),
        },
    )


def _judge_sampling(runs: Runs) -> Findings:
    """Judge B: compare the kurtosis of a walk, sampled at each interval, with the closed form.

    The walk jumps either at regular times or at the times of a Poisson process.
    """
    random = stream(runs.seed, "sampling")
    count = 4 if runs.quick else 16
    jumps = 100_000
    intervals = np.arange(1, 13) / 4  # in mean times between jumps
    expected = {
        "regular": 3 * (intervals % 1) * (1 - intervals % 1) / intervals**2,
        "Poisson": 3 / intervals,
    }

    def kurtoses(kind: str) -> list[float]:
        times = (
            np.arange(float(jumps))
            if kind == "regular"
            else np.cumsum(random.exponential(size=jumps))
        )
        walk = np.cumsum(random.standard_normal(jumps))
        return [moments(np.diff(walk[last_ticks(times, each)])).kurtosis for each in intervals]

    found = {kind: np.transpose([kurtoses(kind) for _ in range(count)]) for kind in expected}
    # The error is relative to the fourth moment, which is 3 more than the excess kurtosis.
    worst = max(
        (np.abs(fits.finite_mean(found[kind]) - expected[kind]) / (3 + expected[kind])).max()
        for kind in found
    )
    named = found | {f"{kind}, closed form": values[:, None] for kind, values in expected.items()}
    return Findings(
        {"B": (f"within {worst:.1%} at 12 intervals", bool(worst <= 0.05))},
        charts=[
            curves(
                "Kurtosis of Gaussian jumps, sampled by the clock",
                intervals,
                named,
                "interval Δ",
                "excess kurtosis",
            )
        ],
        tables={"kurtosis": _long_table("interval", intervals, found)},
    )


EXPERIMENTS = [
    Experiment(
        "estimators",
        "Appendix C: the Hurst estimators, on noise and on Lévy flight",
        _judge_estimators,
        studies={},
        quick={},
        claims=[
            Claim(
                "C1",
                "Scaled window variance beats dispersional analysis, and both beat R/S",
                "picture",
                "their errors come in that order",
            ),
            Claim(
                "C2",
                "Only scaled window variance takes Lévy flight for memory",
                "H tends to 1/α",
                "at α = 1.1, it alone is above 0.6",
            ),
        ],
    ),
    Experiment(
        "sampling",
        "Appendix B: kurtosis that comes from sampling alone",
        _judge_sampling,
        studies={},
        quick={},
        claims=[
            Claim(
                "B",
                "Sampling by the clock inflates kurtosis",
                "3r(1-r)/Δ²; 3/Δ",
                "the fourth moment is within 5% at every interval",
            )
        ],
    ),
]
