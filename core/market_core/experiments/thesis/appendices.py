"""Appendices B and C. They need no market, and take seconds, so they run on the spot."""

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


def _long_table(key: str, values: Floats, named: dict[str, Floats]) -> Table:
    count = next(iter(named.values())).shape[-1]
    index = {key: np.repeat(values, count), "replicate": np.tile(np.arange(count), len(values))}
    return index | {name: each.ravel() for name, each in named.items()}


def _hurst_estimates(series: list[list[Floats]]) -> dict[str, Floats]:
    return {
        method: np.array([[estimate(steps, method) for steps in row] for row in series])
        for method in METHODS
    }


def _judge_estimators(runs: Runs) -> Findings:
    random, count = stream(runs.seed, "estimators"), 20 if runs.quick else 200
    exponents, alphas = np.arange(1, 10) / 10, np.arange(11, 21) / 10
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
    fooled = [method for method, value in at_fattest_tails.items() if value > 0.6]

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
    random, count, jumps = stream(runs.seed, "sampling"), 4 if runs.quick else 16, 100_000
    intervals = np.arange(1, 13) / 4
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
