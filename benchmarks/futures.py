"""A thousand ten-year futures of one simple strategy, on two workers"""

import os
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import seconds, show
from market_core import backtest

TREND = Path(__file__).parent.parent / "docs" / "examples" / "trend.py"


def cpu_seconds() -> float:
    """The processor time of this process, and of the workers that it has ended."""
    return sum(os.times()[:4])


def main() -> None:
    prices = 50 * np.exp(np.cumsum(np.random.default_rng(1).normal(2e-4, 0.01, 5040)))
    for name, source in (("the preset index", "index"), ("a price file", prices)):
        futures = partial(backtest, source, strategies=[TREND], days=2520, seed=1, workers=2)
        futures(replicates=1)  # so that compiling is not timed
        before = cpu_seconds()
        elapsed = seconds(partial(futures, replicates=1000))
        note = f"{cpu_seconds() - before:.0f} CPU seconds in all"
        show(f"1,000 ten-year futures of {name}", elapsed, "s", most=60, note=note)
