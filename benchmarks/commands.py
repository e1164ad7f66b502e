"""Start-up, and the cost of writing a run to disk"""

import subprocess
import sys
from functools import partial

from benchmarks.measure import COMMAND, in_new_process, race, show

RUN = """
import tempfile, time, market_core
market_core.run("calm", days=1)
with tempfile.TemporaryDirectory() as folder:
    start = time.perf_counter()
    market_core.run("{preset}", days={days}, seed=1, keep_tables=False, {storing})
    print(time.perf_counter() - start)
"""


def timed_run(days: int, table_format: str | None) -> tuple[float, float]:
    storing = f"out=folder, format='{table_format}'" if table_format else ""
    return min(
        in_new_process(RUN.format(preset="calm", days=days, storing=storing)) for _ in range(3)
    )


def main() -> None:
    commands = [sys.executable, "-c", "import typer"], [*COMMAND, "--help"], [*COMMAND, "presets"]
    quietly = partial(subprocess.run, stdout=subprocess.DEVNULL, check=True)
    typer, *ours = race(*(partial(quietly, command) for command in commands), rounds=11)
    for name, spent in zip(("--help", "presets"), ours, strict=True):
        show(f"{name}, over importing typer", spent / typer, most=4, note=f"{spent * 1000:.0f} ms")

    unwritten, _ = timed_run(2_000_000, None)
    for name in ("parquet", "csv"):
        (short, small), (long, large) = timed_run(200_000, name), timed_run(2_000_000, name)
        show(f"Ten times the days, as {name}: time", long / short, most=11)
        show(
            f"Ten times the days, as {name}: memory",
            large / small,
            most=1.1,
            note=f"{large:.0f} MB",
        )
        show(f"Writing {name} adds", 100 * (long / unwritten - 1), "%", most=30)
