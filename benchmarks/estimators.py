"""The Hurst estimators on exact noise: bias, RMSE, and how often the interval holds the truth"""

import warnings
from functools import partial
from types import ModuleType

import numpy as np

from benchmarks.measure import peer, race, seconds, show
from market_core import hurst
from market_core.stats.fluctuation import detrended_fluctuation
from market_core.stats.hurst import METHODS, estimate
from market_core.stats.synthesis import exact_fgn

EXPONENTS = np.arange(1, 10) / 10


def accuracy(method: str, length: int, samples: int) -> np.ndarray:
    """Bias, RMSE and coverage, for each exponent."""
    random, rows = np.random.default_rng(1), []
    for exponent in EXPONENTS:
        results = [hurst(noise, method) for noise in exact_fgn(exponent, length, random, samples)]
        errors = np.array([each.value - exponent for each in results])
        covered = np.mean([each.low <= exponent <= each.high for each in results])
        rows.append((errors.mean(), np.sqrt(np.mean(errors**2)), covered))
    return np.transpose(rows)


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
