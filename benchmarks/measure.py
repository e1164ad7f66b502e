"""Timing, and printing a figure beside its target."""

import importlib
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

COMMAND = [sys.executable, "-m", "tui_market"]
DATA = Path(os.environ.get("TUI_MARKET_DATA", Path(__file__).parents[2] / "shared" / "data"))
"""Where real price files are looked for. They are their vendors', so none is shipped."""
missed: list[str] = []


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(*measures: Callable[[], float], rounds: int = 3) -> list[float]:
    """The measures take turns, so that a busy moment on the machine hits them alike."""
    results = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*results, strict=True)]


def race(*works: Callable[[], object], rounds: int = 3) -> list[float]:
    """Each one's median time, after a warm-up."""
    for work in works:
        work()
    return medians(*(lambda work=work: seconds(work) for work in works), rounds=rounds)


def in_new_process(code: str) -> tuple[float, float]:
    """The number that `code` prints last, and the peak memory of its process in MB (Linux)."""
    peak = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    words = subprocess.check_output([sys.executable, "-c", f"{code}\n{peak}"], text=True).split()
    return float(words[-2]), float(words[-1]) / 1024


def peer(name: str) -> ModuleType | None:
    try:
        return importlib.import_module(name)
    except ImportError:
        print(f"  {name} is not installed, so it is left out (see docs/performance.md)")
        return None


def show(
    what: str,
    value: float,
    unit: str = "×",
    least: float | None = None,
    most: float | None = None,
    note: str = "",
) -> None:
    target = f"≥ {least:g}" if least is not None else f"≤ {most:g}" if most is not None else ""
    target = f"{least:g}..{most:g} " if least is not None and most is not None else target
    met = (least is None or value >= least) and (most is None or value <= most)
    if not met:
        missed.append(what)
    figure = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    print(
        f"  {what:<58}{figure:>11} {unit:<4}{target:<8}{'' if met else 'MISSED '}{note}", flush=True
    )
