"""The thread that runs a round, so that the screen never waits for the compiler or a slow day."""

import queue
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from textual.message import Message

from market_core.base.errors import MarketError
from tui_market.live.play.round import Round, Standing

Move: TypeAlias = Callable[[Round], None]


@dataclass
class Moved(Message):
    """The round has been dealt, or a move has been made in it."""

    standing: Standing


@dataclass
class Failed(Message):
    """The round cannot go on."""

    error: Exception


class RoundWorker:
    """It deals one round, makes the moves that it is sent in order, and reports after each."""

    def __init__(self, deal: Callable[[], Round], post: Callable[[Message], object]) -> None:
        self._deal, self._post = deal, post
        self._moves: queue.Queue[Move | None] = queue.Queue()
        # A daemon, so that quitting never waits for the compiler.
        threading.Thread(target=self._run, name="round", daemon=True).start()

    @property
    def is_busy(self) -> bool:
        return self._moves.unfinished_tasks > 0

    def send(self, move: Move) -> None:
        self._moves.put(move)

    def stop(self) -> None:
        self._post = lambda message: None
        self._moves.put(None)

    def _run(self) -> None:
        try:
            round_in_play = self._deal()
            self._post(Moved(round_in_play.standing))
            while move := self._moves.get():
                move(round_in_play)
                self._post(Moved(round_in_play.standing))
                self._moves.task_done()
        except MemoryError:
            self._post(Failed(MarketError("There is not enough memory for that market.")))
        except Exception as error:
            self._post(Failed(error))
