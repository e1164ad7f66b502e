"""Sweeps: two workers against one, and the cost of sweeping"""

import tempfile
import time

from benchmarks.measure import medians, seconds, show
from market_core import load_scenario, run, sweep
from market_core.runs.tasks import Task
from market_core.sweeps.measures import perform

RUNS = 100


def steady_seconds_a_run(days: int, workers: int) -> float:
    """From the moment that every worker has started to the last run's end."""
    times: list[float] = []
    with tempfile.TemporaryDirectory() as folder:
        note = lambda done, total: times.append(time.perf_counter())  # noqa: E731
        sweep(
            "csem-stable",
            out=folder,
            replicates=RUNS,
            days=days,
            seed=1,
            workers=workers,
            progress=note,
        )
    return (times[-1] - times[10]) / (RUNS - 10)


def whole_sweep(days: int, workers: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return sweep(
            "csem-stable", out=folder, replicates=2 * RUNS, days=days, seed=1, workers=workers
        ).seconds


def main() -> None:
    days = round(0.1 * 50_000 / run("csem-stable", days=50_000).seconds)
    task = Task(load_scenario("csem-stable", days=days, seed=1).to_dict())
    perform(task)
    looped, swept = medians(
        lambda: seconds(lambda: [perform(task) for _ in range(RUNS)]) / RUNS,
        lambda: steady_seconds_a_run(days, 1),
    )
    show(
        f"Overhead on runs of {looped:.2f} s, over a plain loop",
        100 * (swept / looped - 1),
        "%",
        most=5,
    )
    one, two = (whole_sweep(days, workers) for workers in (1, 2))
    show(
        f"Two workers over one: {2 * RUNS} such runs, start-up included",
        one / two,
        least=1.7,
        note=f"{two:.1f} s",
    )
