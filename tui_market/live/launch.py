"""Starting the live view, and leaving it at once."""

import asyncio
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from typing import NoReturn

from textual.app import App

from market_core.base.commands import resume_command
from market_core.base.text import printable
from market_core.base.user_code import show_model_warnings
from market_core.runs.playback import Recording
from market_core.scenario.scenario import Scenario
from market_core.trading.strategy import Strategy
from tui_market.charts.canvas import font_has_braille
from tui_market.live.app import MarketApp
from tui_market.live.compiling.compiler import Compiler
from tui_market.live.garbage import reduce_garbage_collection


def launch(
    scenario: Scenario,
    stored: Recording | None,
    no_braille: bool,
    paused: bool,
    beside: Recording | None,
    strategy: Strategy | None,
    cautions: Sequence[str] = (),
) -> NoReturn:
    """Run the live view until the user quits, and then end the process."""
    # The market and the screen hand the GIL back and forth many times a frame.
    sys.setswitchinterval(0.001)
    reduce_garbage_collection()
    compiler = Compiler()
    compiler.start_background(scenario.name)
    app = MarketApp(
        scenario,
        stored,
        font_has_braille() and not no_braille,
        paused,
        beside=beside,
        strategy=strategy,
        compiler=compiler,
    )
    controls = app.board.controls

    def last_words() -> list[str]:
        return controls.rounds.last_words() + [
            f"The save is not finished. Finish it with: {resume_command(folder)}"
            for folder in list(controls.background_saves.unfinished_runs)
        ]

    run_and_leave(app, last_words, cautions)


def run_and_leave(
    app: App[None], last_words: Callable[[], list[str]], cautions: Sequence[str] = ()
) -> NoReturn:
    """Run an app until the user quits, print its last words, and end the process.

    `cautions` are warnings from before it started, to be shown in it.
    """
    _leave_when_told(app)
    threading.Thread(target=_leave_with_the_terminal, daemon=True).start()
    warned: list[str] = []

    def warn(text: str) -> None:
        warned.append(printable(text))
        app.notify(printable(text), severity="warning", timeout=20, markup=False)

    show_model_warnings(warn)
    for text in cautions:
        app.call_later(warn, text)
    app.run()
    for text in warned:
        print(f"Warning: {text}", file=sys.stderr)
    for text in last_words():
        print(text)
    # The terminal is restored. An orderly exit would wait on a compiler or a kernel still at work.
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(app.return_code or 0)


def _leave_when_told(app: App[None]) -> None:
    """On a signal to stop, leave by Textual's own way out, which restores the terminal."""

    def leave(number: int, _: object) -> None:
        asyncio.get_event_loop().call_soon_threadsafe(lambda: app.exit(return_code=128 + number))

    for name in ("SIGTERM", "SIGINT", "SIGQUIT"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), leave)


def _leave_with_the_terminal() -> None:
    """End the process when its terminal closes, even where SIGHUP is ignored."""
    while os.isatty(0):
        time.sleep(0.5)
    os._exit(129)
