"""The live view flat out, for a long time"""

from benchmarks.measure import show
from benchmarks.terminal import ProgramDied, Terminal


def main(minutes: int = 30) -> None:
    terminal = Terminal("index")
    try:
        _soak(terminal, minutes)
    except ProgramDied as death:
        raise SystemExit(str(death)) from None
    finally:
        terminal.quit_time()


def _soak(terminal: Terminal, minutes: int) -> None:
    """With a guest, so that every panel is open."""
    terminal.answer_time("", "running")
    terminal.answer_time(">x++++", "flat out")
    memory = []
    for _minute in range(minutes):
        frames, _ = terminal.watch(60)
        memory.append(terminal.megabytes())
    note = " ".join(f"{each:.0f}" for each in memory) + " MB"
    show(f"Memory at minute {minutes} over minute 1", memory[-1] / memory[0], most=1.1, note=note)
    show("  over the middle minute", memory[-1] / memory[len(memory) // 2], most=1.02)
    show("Days simulated", frames[-1][1], "")
    show("A key at the end", 1000 * terminal.answer_time(" ", "paused"), "ms", most=100)
