"""Fitting a market, and a thousand futures of it, as commands on every core"""

import subprocess
from functools import partial

from benchmarks.measure import COMMAND, seconds, show
from market_core import calibrate, run


def timed(command: str) -> float:
    return seconds(
        partial(subprocess.run, [*COMMAND, *command.split()], capture_output=True, check=True)
    )


def recover(rethinking: float, fear: float) -> None:
    """Fit a long run whose parameters are known, and show how near the fit comes to them."""
    known = {"price_response": [-0.22, -0.06, 0.68], "wealth_spread": 1.3}
    source = run("index", seed=5, days=20_000, rethinking=rethinking, fear=fear, **known)
    found = calibrate(source, quick=True, seed=1).scenario
    ratio = found["rethinking"] / rethinking
    show(f"rethinking of {rethinking}, missed by", max(ratio, 1 / ratio), "×", most=2.5)
    show(f"fear of {fear:g}, missed by", abs(found["fear"] - fear), "", most=3)


def main() -> None:
    timed("run index --days 1")
    fit = "calibrate index --days 8000 --seed 1"
    show("calibrate --quick, 8,000 days", timed(f"{fit} --quick"), "s", most=30)
    show("calibrate", timed(fit), "s", most=120)
    futures = "fis index --replicates 1000 --days 2520 --growth 0.07 --commission 5 --seed 1"
    show("1,000 futures of ten years", timed(futures), "s", most=60)
    recover(rethinking=0.004, fear=0)
    recover(rethinking=0.05, fear=15)
