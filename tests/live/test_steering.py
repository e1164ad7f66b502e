"""Tune, shock, rewind, compare, inspect and save, by keys."""

import json
import random

import numpy as np
import pytest
from textual import events

from live_support import drive, paused_app, press
from market_core import load_scenario, open_run, run
from market_core.runs.folder import RunFolder
from support import wait_until
from tui_market.live.keys import KEYS


def main_view(pilot):
    return pilot.app.board.snapshot.main


def test_tuning_changes_the_agents_and_explains_a_wrong_value():
    async def script(pilot):
        assert "Phase: follows the news" in await press(pilot, "]", "t", "right", "right")
        text = await press(pilot, "enter", *"fast", "enter")
        assert "price_response must be" in text and "day 50" in text
        assert "Phase: runaway" in await press(pilot, "ctrl+u", *"1.2", "enter")
        text = await press(pilot, "escape", ".")
        assert "◆" in text and "Order tape" in text
        assert set(main_view(pilot).agent_summary.listed["price_response"]) == {1.2}
        assert [event.written() for event in main_view(pilot).scenario.events] == [
            {"day": 50, "set": {"price_response": 1.2}}
        ]

    drive(paused_app("calm"), script)


def test_settings_that_are_meaningless_together_are_explained():
    async def script(pilot):
        text = await press(pilot, "t", "down", "down", "enter", "2", "enter")
        assert "memory must be at least 3.4" in text and not main_view(pilot).scenario.events

    drive(paused_app("csem-mixed"), script)


@pytest.mark.parametrize("preset", ["wild", "csem-stable"])
def test_a_sitting_saved_as_a_preset_or_a_folder_replays_bit_for_bit(preset, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    async def script(pilot):
        await press(pilot, "]", *"-" * 6, ".", ".", "g", "]", "t", "right", "escape", "]", "b", "]")
        text = await press(pilot, "[", "[", "b", "b", "]", "]")
        assert "▲" in text and "▼" in text
        await press(pilot, "s", *"sitting", "down", "enter")
        assert "already a preset" in await press(pilot, "s", *"sitting", "down", "enter")
        await press(pilot, "escape", "s", *"now", "up", "up", "enter", "s", *"folder", "enter")
        wait_until(
            lambda: (
                (tmp_path / "folder/run.json").exists()
                and not pilot.app.board.controls.background_saves.unfinished_runs
            )
        )
        watched = main_view(pilot).history.recent["price"]
        for replay in (run("sitting"), open_run("folder")):
            np.testing.assert_array_equal(replay.table("days")["price"], watched)
        assert [event.news for event in load_scenario("sitting").events] == [8, -16]
        assert not load_scenario("now").events and load_scenario("now")["seed"] is None

    drive(paused_app(preset), script)


def test_time_travel_zoom_and_pan():
    async def script(pilot):
        await press(pilot, *"]" * 14)
        price = main_view(pilot).price
        assert "day 599 of 700" in await press(pilot, "[", "[", ",")
        await press(pilot, ".", "]", "]")
        assert main_view(pilot).price == price
        chart = pilot.app.focused
        assert "end now" in await press(pilot, "up", "left")
        assert chart.window() == (388.5, 638.5)
        await press(pilot, "home")
        assert chart.window() == (0, 701)

    drive(paused_app(), script)


def test_compared_markets_get_the_same_news():
    async def script(pilot):
        await press(pilot, "]", "g", "]", "c")
        assert "Did you mean 'friction'" in await press(pilot, *"fricton=1", "enter")
        text = await press(pilot, "ctrl+u", *"friction=0.1", "enter", "b", "]", "[", "]")
        assert (
            "friction = 0.1" in text
            and "friction = 0.01..0.03" in text
            and "trends (Hurst)" in text
        )
        snapshot = pilot.app.board.snapshot
        ours, theirs = snapshot.main.history.recent, snapshot.second.history.recent
        np.testing.assert_array_equal(ours["news"], theirs["news"])
        assert len(ours["day"]) == 150 and not np.array_equal(ours["price"], theirs["price"])
        assert "Order tape" in await press(pilot, "c")
        assert "csem-mixed" in await press(pilot, "c", "up", "enter")

    drive(paused_app(), script)


def test_the_inspector_shows_an_agent_and_the_depth():
    async def script(pilot):
        text = await press(pilot, "]", "]", "enter")
        details, agents = (
            pilot.app.board.snapshot.inspected_agent,
            run("calm", seed=7, days=100).table("agents"),
        )
        richest = agents["wealth"].argmax()
        assert f"Agent #{richest}" in text and details.figures["cash"] == agents["cash"][richest]
        assert all(word in text for word in ("buys below", "Last trades", "Depth", "offers"))
        assert details.fills["shares"].sum() == pytest.approx(agents["shares"][richest] - 10_000)
        assert f"Agent #{(richest + 1) % 100}" in await press(pilot, "right")
        assert "Order tape" in await press(pilot, "escape")

    drive(paused_app("calm"), script)


def test_the_inspector_shows_an_auctions_trade():
    async def script(pilot):
        text = await press(pilot, "]", "enter")
        details = pilot.app.board.snapshot.inspected_agent
        before, after = (
            run("csem-stable", seed=7, days=days).table("agents")["shares"] for days in (49, 50)
        )
        bought = (after - before)[int(details.figures["id"])]
        assert details.fills["shares"] == pytest.approx([bought])
        assert f"49.0 {'BUY' if bought > 0 else 'SELL'}" in text

    drive(paused_app("csem-stable"), script)


def test_captions_and_the_histogram_of_adaptive_agents():
    async def script(pilot):
        assert "1/6" in await press(pilot, ".")
        assert "2/6" in await press(pilot, *"]" * 10)
        assert "agents by trend-following" in await press(pilot, "n", "n", "]", "m", "m")

    drive(paused_app("phase-tour"), script)


@pytest.mark.parametrize("engine_differs", [False, True])
def test_a_stored_run_plays(tmp_path, engine_differs):
    stored = run("crash", days=100, out=tmp_path)
    if engine_differs:
        manifest = json.loads((tmp_path / "run.json").read_text())
        manifest["engine"], manifest["scenario"]["seed"] = 0, 1_234_567
        (tmp_path / "run.json").write_text(json.dumps(manifest))

    async def script(pilot):
        await press(pilot, "]", "]", "[", "]", "enter", "escape")
        np.testing.assert_array_equal(
            main_view(pilot).history.recent["price"], stored.table("days")["price"]
        )
        assert ("only be watched" in await press(pilot, "g")) == engine_differs

    drive(paused_app(stored=RunFolder(tmp_path)), script)


@pytest.mark.parametrize("seed", range(2))
def test_random_keys_clicks_and_resizes_never_crash_it(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    chance = random.Random(seed)
    monkeypatch.setattr("secrets.randbelow", random.Random(seed).randrange)
    keys = [key.keys.split(",")[0] for key in KEYS if key.shown != "q"]
    keys += [
        "up",
        "down",
        "left",
        "right",
        "tab",
        "home",
        "end",
        "1",
        *["escape", "enter", "]"] * 3,
    ]

    async def script(pilot):
        for _ in range(120):
            width, height = pilot.app.size
            if chance.random() < 0.15:
                size = (
                    chance.choice([1, 3, 12, 40, 64, 80, 111, 200]),
                    chance.choice([1, 2, 5, 9, 18, 24, 60]),
                )
                await pilot.resize_terminal(*size)
            elif chance.random() < 0.1 and height > 2:
                await pilot.click(offset=(chance.randrange(width), chance.randrange(height - 1)))
            else:
                await pilot.press(chance.choice(keys))
        assert pilot.app.is_running and pilot.app.return_code is None

    drive(paused_app(), script, (80, 24))


@pytest.mark.parametrize("seed", range(2))
def test_bursts_of_keys_never_crash_it(seed, tmp_path, monkeypatch):
    """A burst arrives before any of its keys has been drawn, as when a key is held or pasted."""
    monkeypatch.chdir(tmp_path)
    chance = random.Random(seed)
    openers = ["ctrl+p", "p", "c", "s", "t", "question_mark", "z", "n", "enter"]
    keys = [key.keys.split(",")[0] for key in KEYS if key.shown != "q"]
    keys += ["pagedown", "pageup", "up", "down", "home", "end", "tab", "escape", "enter"] * 3

    async def script(pilot):
        bursts = [[opener, "pagedown", "pageup"] for opener in openers]
        bursts += [[chance.choice(openers), *chance.choices(keys, k=5)] for _ in range(16)]
        for burst in bursts:
            for key in burst:
                pilot.app.post_message(events.Key(key, None))
            await press(pilot, "escape", "escape")
        assert pilot.app.is_running and pilot.app.return_code is None

    drive(paused_app("calm"), script, (80, 24))


def test_a_maximised_panel_always_fills_the_board():
    async def script(pilot):
        for size in [(160, 48), (80, 24), (120, 40)] * 2:
            await press(pilot, "tab", "z")
            await pilot.resize_terminal(*size)
            await press(pilot)
            assert pilot.app.focused.outer_size == pilot.app.board.query_one("#board").size
            await press(pilot, "escape")

    drive(paused_app("calm"), script)


def test_the_next_preset_keeps_the_seed_and_a_steered_run_can_be_brought_back():
    async def script(pilot):
        await press(pilot, "]", "b", "]")
        steered = pilot.app.board.snapshot.main
        text = await press(pilot, "n")
        assert "trending · 100 simulated agents · seed 7" in text and "u brings it back" in text
        await press(pilot, "n", "u")
        back = pilot.app.board.snapshot.main
        assert (back.scenario, back.day, back.price) == (steered.scenario, 100, steered.price)

    drive(paused_app("calm"), script)


def test_a_stored_run_that_would_be_simulated_otherwise_is_played_from_its_days(tmp_path):
    prices = run("calm", days=200, seed=1, out=tmp_path).table("days")["price"]
    manifest = tmp_path / "run.json"
    extra = '"events": [{"day": 70, "news": 1}], "seed": 1'
    manifest.write_text(manifest.read_text().replace('"seed": 1', extra))

    async def script(pilot):
        assert "Order tape" in await press(pilot, "]")
        assert "gives other prices" in await press(pilot, "]")
        view = pilot.app.board.snapshot.main
        assert view.history.recent["price"].tolist() == prices[:100].tolist()

    drive(paused_app(stored=RunFolder(tmp_path)), script)
