"""The thread that runs the market. It takes commands from a queue, and posts snapshots."""

import queue
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from textual.message import Message

from market_core.base.errors import MarketError
from tui_market.live.session.session import Session
from tui_market.live.snapshot import Snapshot

Command: TypeAlias = Callable[[Session], object]

_FRAME_SECONDS = 1 / 12
_BUSY_FRAME_SECONDS = 1 / 7  # drawing holds the GIL, and flat out the market wants it


@dataclass
class Frame(Message):
    """A message from the worker: a snapshot to draw."""

    snapshot: Snapshot


@dataclass
class Notice(Message):
    """A message for the user, shown for a few seconds."""

    text: str
    is_error: bool = False


@dataclass
class Compiling(Message):
    """The worker has begun to compile a kernel, and does nothing else until that is done."""

    is_starting: bool
    """Whether a new market waits for it, and not one that is already on the screen."""


@dataclass
class Crash(Message):
    """An unexpected error on the worker's thread, to be raised on the screen's."""

    error: Exception


class Worker:
    """Runs a `Session` on its own thread, so that the screen never waits for the market."""

    def __init__(self, session: Session, post: Callable[[Message], object]) -> None:
        self._session, self._post = session, post
        self._commands: queue.SimpleQueue[tuple[Command, bool]] = queue.SimpleQueue()
        self._stopped = self._changed = self._frame_is_waiting = False
        self._next_frame = 0.0
        # A daemon, so that quitting never waits for the compiler.
        self._thread = threading.Thread(target=self._run, name="market", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def send(self, command: Command, needs_market: bool = True) -> None:
        """Queue a command. One that needs a market is dropped if none is loaded."""
        self._commands.put((command, needs_market))

    def frame_drawn(self) -> None:
        """Allow the next frame. Waiting for this keeps a slow terminal from building a queue."""
        self._frame_is_waiting = False

    def stop(self) -> None:
        self._stopped = True
        self.send(lambda session: None)

    def _run(self) -> None:
        try:
            while not self._stopped:
                self._turn()
        except Exception as error:
            self._post(Crash(error))

    def _turn(self) -> None:
        """Carry out one command or do some work, and then post a frame if one is due."""
        session = self._session
        try:
            command, needs_market = self._commands.get(timeout=self._seconds_to_wait())
        except queue.Empty:
            self._changed |= session.is_loaded and self._work()
        else:
            self._carry_out(command, needs_market)
            self._changed, self._next_frame = True, 0.0
        due = time.monotonic() >= self._next_frame and self._commands.empty()
        if self._changed and due and not self._frame_is_waiting:
            self._frame_is_waiting, self._changed = session.is_loaded, False
            self._publish()
            pause = (
                _BUSY_FRAME_SECONDS
                if session.is_loaded and session.clock.has_backlog
                else _FRAME_SECONDS
            )
            self._next_frame = time.monotonic() + pause

    def _work(self) -> bool:
        try:
            return self._session.work()
        except MarketError as error:
            self._session.clock.halt()
            self._post(Notice(str(error), is_error=True))
            return True

    def _seconds_to_wait(self) -> float | None:
        """How long to wait for a command. None, when nothing is running, is for ever."""
        session = self._session
        if session.is_loaded and session.clock.has_backlog:
            return 0.0
        if self._changed or (session.is_loaded and not session.clock.paused):
            return max(self._next_frame - time.monotonic(), 0.015)
        return None

    def _carry_out(self, command: Command, needs_market: bool) -> None:
        if needs_market and not self._session.is_loaded:
            return
        try:
            command(self._session)
        except MarketError as error:
            self._post(Notice(str(error), is_error=True))
        except MemoryError:
            self._post(Notice("There is not enough memory for that market.", is_error=True))

    def _publish(self) -> None:
        session = self._session
        if session.notices:
            self._post(Notice(" ".join(session.notices[-2:])))
            session.notices.clear()
        if session.is_loaded:
            self._post(Frame(session.snapshot()))
