"""The live view flat out, for a long time"""

from benchmarks.measure import show
from benchmarks.terminal import ProgramDied, Terminal


def main(minutes: int = 10) -> None:
    terminals = {preset: Terminal(preset) for preset in ("sp500", "runaway")}
    try:
        _soak(terminals, minutes)
    except ProgramDied as death:
        raise SystemExit(str(death)) from None
    finally:
        for terminal in terminals.values():
            terminal.quit_time()


def _soak(terminals: dict[str, Terminal], minutes: int) -> None:
    for terminal in terminals.values():
        terminal.answer_time("", "running")
        terminal.answer_time("++++", "flat out")
    memory: dict[str, list[float]] = {preset: [] for preset in terminals}
    for _minute in range(minutes):
        for _ in range(600):
            for terminal in terminals.values():
                terminal.watch(0.05)
        for preset, terminal in terminals.items():
            memory[preset].append(terminal.megabytes())
    for preset, terminal in terminals.items():
        growth = memory[preset][-1] / memory[preset][0]
        note = " ".join(f"{each:.0f}" for each in memory[preset]) + " MB"
        show(f"{preset}: memory at minute {minutes} over minute 1", growth, most=1.1, note=note)
        answer = 1000 * terminal.answer_time(" ", "paused")
        show(f"{preset}: a key at the end", answer, "ms", most=100)
