"""The Hurst estimators on exact noise and under heavy tails: their errors and their intervals"""

import warnings
from collections.abc import Iterable
from functools import partial
from types import ModuleType

import numpy as np

from benchmarks.measure import peer, race, seconds, show
from benchmarks.verdicts import garch
from market_core import hurst
from market_core.stats.fluctuation import detrended_fluctuation
from market_core.stats.hurst import METHODS, estimate
from market_core.stats.synthesis import exact_fgn, fractional_levy_steps

EXPONENTS = np.arange(1, 10) / 10
# Pairs of α and H at which fractional Lévy motion exists.
PLANE = [
    (alpha, exponent)
    for alpha in (2.0, 1.8, 1.5, 1.2)
    for exponent in (0.3, 0.5, 0.6, 0.7, 0.9)
    if exponent < 1.5 - 1 / alpha
]


def scores(method: str, series: Iterable[np.ndarray], exponent: float) -> tuple[float, ...]:
    """Bias, RMSE and coverage, on series whose Hurst exponent is known."""
    results = [hurst(each, method) for each in series]
    errors = np.array([each.value - exponent for each in results])
    covered = np.mean([each.low <= exponent <= each.high for each in results])
    return float(errors.mean()), float(np.sqrt(np.mean(errors**2))), float(covered)


def accuracy(method: str, length: int, samples: int) -> np.ndarray:
    """Bias, RMSE and coverage on exact noise, for each exponent."""
    random = np.random.default_rng(1)
    return np.transpose(
        [scores(method, exact_fgn(each, length, random, samples), each) for each in EXPONENTS]
    )


def under_heavy_tails(length: int = 4096, samples: int = 200) -> None:
    """Print each method's bias, RMSE and coverage on fractional Lévy motion, and on GARCH."""
    random = np.random.default_rng(1)
    cases = [
        (f"α = {alpha}, H = {exponent}", exponent, partial(fractional_levy_steps, exponent, alpha))
        for alpha, exponent in PLANE
    ]
    print(f"  Bias, RMSE and coverage, for {samples} samples of {length:,}")
    print(" " * 20 + "".join(f"{method:>18}" for method in METHODS))
    for name, exponent, make in [*cases, ("GARCH, H = 0.5", 0.5, garch)]:
        series = [make(length, random) for _ in range(samples)]
        cells = (
            "{:+.2f} {:.2f} {:4.0%}".format(*scores(each, series, exponent)) for each in METHODS
        )
        print(f"  {name:<18}" + "".join(f"{cell:>18}" for cell in cells))


def against_nolds_dfa(nolds: ModuleType) -> None:
    """On the same windows, with nolds's plain least squares, which is its faster fit."""
    noise = exact_fgn(0.7, 2**14, np.random.default_rng(1))[0]
    sizes = detrended_fluctuation(noise).scales.astype(int)
    peers = partial(nolds.dfa, noise, sizes, overlap=False, fit_exp="poly")
    ours, theirs = race(partial(estimate, noise, "dfa"), peers)
    show("DFA over nolds.dfa, 16,384 points", theirs / ours, least=1)
    show("  difference of the exponents", abs(estimate(noise, "dfa") - peers()), "", most=1e-9)


def main() -> None:
    print(f"  {'H, for 400 samples of 1,024':<28}" + "".join(f"{each:>8}" for each in EXPONENTS))
    tables = {method: accuracy(method, 1024, 400) for method in METHODS}
    for method, table in tables.items():
        for name, row, form in zip(
            ("bias", "RMSE", "coverage"), table, ("+.3f", ".3f", ".0%"), strict=True
        ):
            print(
                f"  {method + ' ' + name:<28}"
                + "".join(f"{value:{form}}".rjust(8) for value in row)
            )
    show("Whittle's worst RMSE", tables["whittle"][1].max(), "", most=0.025)
    for method, table in tables.items():
        show(f"Worst coverage, {method}, length 1,024", 100 * table[2].min(), "%", least=88)
        show(
            "  length 16,384 (100 samples)",
            100 * accuracy(method, 16_384, 100)[2].min(),
            "%",
            least=88,
        )
    under_heavy_tails()
    if nolds := peer("nolds"):
        noise = exact_fgn(0.7, 100_000, np.random.default_rng(1))[0]
        with warnings.catch_warnings(action="ignore"):
            theirs = seconds(lambda: nolds.dfa(noise))
        ours = race(lambda: estimate(noise, "swv"), rounds=9)[0]
        note = f"{ours * 1000:.1f} ms against {theirs:.1f} s"
        show(
            "Scaled window variance over nolds.dfa, 100,000 points",
            theirs / ours,
            least=300,
            note=note,
        )
        against_nolds_dfa(nolds)
