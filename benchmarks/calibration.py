"""Fitting a market, and a thousand futures of it, as commands on every core"""

import subprocess
from functools import partial

from benchmarks.measure import COMMAND, seconds, show


def timed(command: str) -> float:
    return seconds(
        partial(subprocess.run, [*COMMAND, *command.split()], capture_output=True, check=True)
    )


def main() -> None:
    timed("run index --days 1")
    fit = "calibrate index --days 8000 --seed 1"
    show("calibrate --quick, 8,000 days", timed(f"{fit} --quick"), "s", most=20)
    show("calibrate", timed(fit), "s", most=120)
    futures = "fis index --replicates 1000 --days 2520 --growth 0.07 --commission 5 --seed 1"
    show("1,000 futures of ten years", timed(futures), "s", most=60)
