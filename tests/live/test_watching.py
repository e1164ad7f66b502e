"""The first screen, driven by keys and the mouse."""

import pytest

from live_support import InlineWorker, drive, paused_app, press, screen_text
from market_core import load_scenario, run
from tui_market.live.app import MarketApp
from tui_market.live.panels.wealth import WealthPanel

TITLES = ("Price", "Order tape", "Hurst", "Kurtosis", "Why it moves", "Agent wealth")


def has_braille(text):
    return any("⠁" <= char <= "⣿" for char in text)


@pytest.mark.parametrize("size", [(160, 48), (80, 24)])
def test_every_panel_shows_and_says_when_it_has_too_little_data(size):
    async def script(pilot):
        text = await press(pilot, ".")
        assert all(title in text for title in TITLES)
        assert "0 of 128" in text and "measuring (0 of 512 days)" in text and "q quit" in text
        text = await press(pilot, *"]" * 11)
        assert "measuring" not in text and "unpredictable: " in text and "richest tenth" in text

    drive(paused_app(), script, size)


def test_the_first_frame_says_what_it_waits_for():
    class Compiling(InlineWorker):
        def start(self):
            pass

    async def script(pilot):
        assert "Waiting for the market's kernels" in await press(pilot, "space", ".", "g", "c", "s")

    drive(MarketApp(load_scenario("calm"), worker_class=Compiling), script)


def test_steps_are_days_or_single_orders_and_match_a_headless_run():
    async def script(pilot):
        await press(pilot, ".", ".", ".")
        view = pilot.app.board.snapshot.main
        assert (view.day, view.price) == (3, run("wild", seed=7, days=3).final_price)
        assert "paused, 1 order/s" in await press(pilot, *"-" * 12, ".", ".")
        assert pilot.app.board.snapshot.main.counts["calls"] == view.counts["calls"] + 2
        assert "running, flat out" in await press(pilot, *"+" * 14, "space")

    drive(paused_app(), script)


def test_presets_and_restarts():
    async def script(pilot):
        first = (await press(pilot, "]")).splitlines()[2]
        assert "day 0" in await press(pilot, "r")
        assert (await press(pilot, "]")).splitlines()[2] == first
        assert "seed 7 " not in await press(pilot, "R")
        assert "tour · " in await press(pilot, "n")
        assert "buyers" in await press(pilot, "N", "N", ".")
        assert "Start here" in await press(pilot, "p")
        assert "csem-ceiling · " in await press(pilot, "up", "enter")

    drive(paused_app("index"), script)


def test_maximise_help_palette_and_themes(config_folder):
    async def script(pilot):
        text = await press(pilot, "tab", "z")
        assert "Hurst" in text and "Order tape" not in text
        assert "Order tape" in await press(pilot, "z")
        assert "(Hurst exponent)" in await press(pilot, "?")
        await press(pilot, "escape", "ctrl+p", *"next preset")
        await pilot.app.workers.wait_for_complete()
        await press(pilot, "enter")
        assert "crash · " in await press(pilot)
        pilot.app.theme = "textual-light"
        await press(pilot, "q")

    app = paused_app()
    drive(app, script)
    assert app.return_code == 0 and paused_app().theme == "textual-light"


def test_agents_are_sorted_by_keys_and_by_the_mouse():
    async def script(pilot):
        def listed(column):
            return list(pilot.app.board.snapshot.main.agent_summary.listed[column])

        await press(pilot, "]")
        assert listed("gain") == sorted(listed("gain"), reverse=True)
        await press(pilot, "o")
        assert listed("wealth") == sorted(listed("wealth"), reverse=True)
        await press(pilot, "O")
        assert listed("wealth") == sorted(listed("wealth"))
        await pilot.click(WealthPanel, offset=(3, 1))
        await press(pilot)
        assert listed("id") == list(range(100))
        await pilot.click(WealthPanel, offset=(3, 5))
        assert "Agent #3" in await press(pilot, "enter")

    drive(paused_app(), script)


def test_it_reads_without_colour_or_braille(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")

    async def script(pilot):
        text = await press(pilot, *"]]]]")
        assert not has_braille(text) and "▀" in text and "BUY" in text
        assert has_braille(await press(pilot, "B"))

    drive(paused_app(braille=False), script)


def test_users_text_stays_text(config_folder):
    (config_folder / "presets").mkdir()
    (config_folder / "presets" / "[b]mine.toml").write_text(
        'model = "dsem"\ndescription = "[/oops] 株"\n[[events]]\nday = 0\ncaption = "[/caption]"'
    )
    (config_folder / "presets" / "broken.toml").write_text("[/")

    async def script(pilot):
        assert "not valid TOML" in await press(pilot, "N")
        await press(pilot, "N")
        text = screen_text(pilot.app)
        assert "[b]mine" in text and "[/caption]" in text
        assert "[/oops] 株" in await press(pilot, "p")

    drive(paused_app("index"), script)
