"""Compiling the engines: the card that shows meanwhile, and the background process."""

import subprocess
import sys

import pytest
from numba import njit

from live_support import InlineWorker, drive, press
from market_core import load_scenario
from market_core.kernels.compiling import CompileWatcher
from tui_market.live.app import MarketApp
from tui_market.live.compiling.background import rehearsals
from tui_market.live.compiling.compiler import Compiler
from tui_market.live.worker import Compiling, Notice


class HeldWorker(InlineWorker):
    """It does nothing until it is released, as if it were compiling."""

    def start(self):
        self._post(Compiling(is_starting=True))

    def release(self):
        super().start()


def waiting_app():
    compiler = Compiler()
    compiler.watch = lambda on_compile: None  # a real watcher would outlive the test
    scenario = load_scenario("calm", about="A card.")
    return MarketApp(scenario, paused=True, worker_class=HeldWorker, compiler=compiler)


def test_the_card_shows_while_compiling_and_gives_way_to_the_market():
    async def script(pilot):
        text = await press(pilot)
        assert "A card." in text and "Compiling" in text and "0 functions done" in text
        pilot.app.market_worker.release()
        text = await press(pilot)
        assert "A card." not in text and "day 0" in text

    drive(waiting_app(), script, (80, 24))


def test_the_card_gives_way_to_an_error_and_lets_q_quit():
    async def script(pilot):
        pilot.app.post_message(Notice("It failed.", is_error=True))
        assert "A card." not in await press(pilot)
        pilot.app.post_message(Compiling(is_starting=True))
        assert "A card." in await press(pilot)
        await pilot.press("q")
        assert pilot.app.return_code == 0

    drive(waiting_app(), script, (80, 24))


def test_the_watcher_can_refuse_a_kernel_and_counts_its_functions():
    part = njit(lambda: 1)
    whole = njit(lambda: part() + 1)
    seen = []

    def refuse_at_first(name, can_be_stored):
        seen.append(can_be_stored)
        if len(seen) == 1:
            raise InterruptedError

    watcher = CompileWatcher(refuse_at_first)
    watcher.start()
    try:
        with pytest.raises(InterruptedError):
            whole()
        assert not whole.signatures and not part.signatures
        assert whole() == whole() == 2
    finally:
        watcher.stop()
    assert seen == [False, False] and watcher.functions_done == 2


def test_the_next_preset_is_rehearsed_first_and_guests_trade_both_ways():
    scenarios = list(rehearsals("crowd"))
    assert scenarios[0].model == "basket"
    assert {each.model for each in scenarios} == {"dsem", "basket", "csem"}
    fills = {each["guest_fill"] for each in scenarios if each.model == "dsem" and each.has_guest}
    assert fills == {"pro-rata", "auction"}


def test_the_background_process_ends_when_the_apps_pipe_closes(monkeypatch):
    monkeypatch.delenv("TUI_MARKET_NO_PRECOMPILE")
    compiler = Compiler()
    compiler.start_background("index")
    with compiler._process as process:  # it is told nothing, so it compiles nothing
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.3)
        process.stdin.close()
        assert process.wait(30) == 0


def test_a_background_process_that_cannot_start_is_no_error(monkeypatch, tmp_path):
    monkeypatch.delenv("TUI_MARKET_NO_PRECOMPILE")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    compiler = Compiler()
    compiler.start_background("index")
    compiler.market_started()
    assert compiler._process is None
