import argparse
import importlib
import os
import platform

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from benchmarks import measure

USUAL = [
    "engines",
    "realism",
    "calibration",
    "peers",
    "commands",
    "live",
    "reader",
    "estimators",
    "verdicts",
    "presets",
    "cards",
    "portfolio",
    "backtests",
    "futures",
    "sweeps",
]

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("parts", nargs="*", help=f"any of {', '.join(USUAL)} (the default), or soak")
parser.add_argument("--minutes", type=int, default=30, help="the length of the soak (30)")
arguments = parser.parse_args()
parts = arguments.parts or USUAL
if arguments.minutes < 2:
    parser.error("--minutes takes 2 or more: the last minute is compared with the first")
if strangers := set(parts) - {*USUAL, "soak"}:
    parser.error(f"unknown part: {', '.join(strangers)}")

print(platform.system(), platform.machine(), f"with {os.cpu_count()} cores")
for part in parts:
    module = importlib.import_module(f"benchmarks.{part}")
    print(f"\n{module.__doc__.splitlines()[0]}")
    if part == "soak":
        module.main(arguments.minutes)
    else:
        module.main()
print(f"\nMissed: {'; '.join(measure.missed)}" if measure.missed else "\nEvery target was met.")
