"""The live view flat out for ten minutes"""

from benchmarks.measure import show
from benchmarks.terminal import Terminal


def main() -> None:
    terminals = {preset: Terminal(preset) for preset in ("sp500", "runaway")}
    for terminal in terminals.values():
        terminal.answer_time("", "running")
        terminal.answer_time("++++", "flat out")
    memory: dict[str, list[float]] = {preset: [] for preset in terminals}
    for _minute in range(10):
        for _ in range(600):
            for terminal in terminals.values():
                terminal.watch(0.05)
        for preset, terminal in terminals.items():
            memory[preset].append(terminal.megabytes())
    for preset, terminal in terminals.items():
        first, last = memory[preset][0], memory[preset][-1]
        note = " ".join(f"{each:.0f}" for each in memory[preset]) + " MB"
        show(f"{preset}: memory at minute 10 over minute 1", last / first, most=1.1, note=note)
        show(
            f"{preset}: a key at the end",
            1000 * terminal.answer_time(" ", "paused"),
            "ms",
            most=100,
        )
        terminal.quit_time()
