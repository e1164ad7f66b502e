"""The live view, at 160x48"""

import os
import statistics
import tempfile
from unittest import mock

from benchmarks.measure import show
from benchmarks.terminal import Terminal
from market_core import run


def key_times(terminal: Terminal) -> list[float]:
    """From pressing the space bar, flat out, to `paused` on the screen."""
    times = []
    for _ in range(10):
        times.append(1000 * terminal.answer_time(" ", "paused"))
        terminal.watch(0.3)
        terminal.answer_time(" ", "flat out")
        terminal.watch(0.7)
    return times


def show_key_times(what: str, terminal: Terminal, most: float | None = 100) -> None:
    times = key_times(terminal)
    note = f"median {statistics.median(times):.0f} ms"
    show(f"{what}: slowest of 10 keys", max(times), "ms", most=most, note=note)


def main() -> None:
    run("calm", days=1)
    terminal = Terminal()
    first = terminal.answer_time("", "Order tape")
    show("First frame", first, "s")
    show(
        "The Hurst panel has its first figure",
        first + terminal.answer_time("", r"\d\d\d days "),
        "s",
        most=3,
    )
    terminal.answer_time(">x", "impact")  # every panel, and the cursor
    terminal.watch(6)
    frames, cpu = terminal.watch(5)
    show(
        "CPU a frame, the market included",
        1000 * cpu / len(frames),
        "ms",
        most=30,
        note=f"{len(frames) / 5:.0f} frames/s",
    )
    terminal.answer_time(" ", "paused")
    terminal.watch(0.5)
    show("CPU while paused", 100 * terminal.watch(5)[1] / 5, "%", most=2)
    show("Quit", terminal.quit_time(), "s", most=0.5)

    for preset in ("index", "crowd", "csem-stable"):
        terminal = Terminal(preset, "--paused")
        terminal.answer_time("", "paused")
        terminal.answer_time("++++ ", "flat out")
        frames, _ = terminal.watch(6)
        show_key_times(f"Flat out, {preset}", terminal)
        terminal.quit_time()
        (start, first_day), (end, last_day) = frames[0], frames[-1]
        headless = last_day / run(preset, days=last_day, seed=1, keep_tables=False).seconds
        live = (last_day - first_day) / (end - start)
        show(f"Flat out, {preset}: share of headless speed", 100 * live / headless, "%", least=60)

    terminal = Terminal("crowd", "--set", "agents=1000000")
    terminal.answer_time("", "running")
    terminal.answer_time("++++", "flat out")
    terminal.watch(15)
    show_key_times("A million agents", terminal, most=None)
    show("A million agents: memory", terminal.megabytes(), "MB", most=1000)
    show("A million agents: quit", terminal.quit_time(), "s", most=0.5)

    with tempfile.TemporaryDirectory() as empty, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        terminal = Terminal()
        show("First frame, with nothing compiled", terminal.answer_time("", "Waiting"), "s")
        terminal.watch(3)
        show("Quit while compiling", terminal.quit_time(), "s", most=0.5)
