"""Help on each panel, a market's card, and the list of presets."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from live_support import drive, paused_app, press
from market_core import load_scenario
from market_core.scenario.presets import PRESET_GROUPS
from tui_market.live.explanations import statistics
from tui_market.live.explanations.about import blocks_of
from tui_market.live.explanations.panels import EXPLANATIONS
from tui_market.live.panels.base import Panel
from tui_market.live.readings import readings_of_whole_series
from tui_market.live.session.session import Session


def session_on(day, preset="calm", **settings):
    session = Session(paused=True)
    session.load(load_scenario(preset, seed=7, **settings))
    session.clock.travel(day)
    while session.clock.is_seeking:
        session.work()
    return session


def test_help_opens_on_the_focused_panel_and_every_panel_has_a_page_that_fits():
    async def script(pilot):
        app = pilot.app
        assert {type(panel) for panel in app.board.query(Panel)} <= set(EXPLANATIONS)
        await press(pilot, "]", "]", "tab")
        title = EXPLANATIONS[type(app.focused)].title
        assert title in await press(pilot, "?")
        app.screen._panels = list(EXPLANATIONS.values())
        for explanation in [*app.screen._panels[1:], app.screen._panels[0]]:
            text = await press(pilot, "right")
            assert explanation.title in text and "↑↓ more" not in text
        assert "Take the tour" in await press(pilot, "k")
        assert "price_response" in await press(pilot, "p")
        assert "Good news of" in await press(pilot, "left", "g")

    drive(paused_app("index"), script, (80, 24))


@pytest.mark.parametrize("preset", ["index", "basket", "csem-stable"])
@pytest.mark.parametrize("day", [0, 140])
def test_every_reading_is_a_sentence_in_any_market(preset, day):
    session = session_on(day, preset)
    session.measurements.inspect(0)
    for explanation in EXPLANATIONS.values():
        reading = explanation.reading(session.snapshot())
        assert reading.endswith(".") and "nan" not in reading


def test_readings_say_which_returns_they_measure():
    session = session_on(600, events=[{"day": 300, "news": 8}])
    reading = statistics.kurtosis_reading(session.snapshot())
    assert "the last 599 days, across the extra news of day 300" in reading
    session.measurements.toggle_window()
    assert "the 299 days since the extra news" in statistics.kurtosis_reading(session.snapshot())
    session.measurements.toggle_sampling()
    reading = statistics.returns_reading(session.snapshot())
    assert "a trade" in reading and "trades since" in reading


@pytest.mark.parametrize(
    ("memory", "expected"), [(0, "as coin tosses do"), (0.5, "continue"), (-0.5, "reverse")]
)
def test_readings_are_true_of_series_with_a_known_answer(memory, expected):
    returns = lfilter([0.01], [1, -memory], np.random.default_rng(0).standard_normal(4000))
    readings = readings_of_whole_series(np.exp(np.cumsum(returns)), "day")
    snapshot = session_on(0).snapshot()
    snapshot = replace(snapshot, main=replace(snapshot.main, readings=readings))
    assert expected in statistics.hurst_reading(snapshot)
    assert "not clearly more common" in statistics.kurtosis_reading(snapshot)
    assert "would give about 11." in statistics.returns_reading(snapshot)  # 0.27% of 3,999


def test_a_card_is_divided_into_paragraphs_headings_and_bullets():
    assert blocks_of("One\ntwo.\n\nThree.\nThings to try\n- Four\n  five.\n- Six.\n") == [
        ("paragraph", "One two."),
        ("paragraph", "Three."),
        ("heading", "Things to try"),
        ("bullet", "Four five."),
        ("bullet", "Six."),
    ]


@given(st.text("ab \n", max_size=40))
def test_a_card_keeps_every_word(text):
    assert " ".join(block.text for block in blocks_of(text)).split() == text.split()


def test_a_card_is_plain_text_and_its_keys_can_be_tried_from_it():
    async def script(pilot):
        assert "[/oops] [b]bold" in await press(pilot, "i")
        text = await press(pilot, "b")
        assert "Bad news of" in text and "[/oops]" not in text

    drive(paused_app("calm", about="- [/oops]\n[b]bold"), script, (80, 24))


def test_a_market_without_a_card_still_gets_advice():
    async def script(pilot):
        text = await press(pilot, "i")
        assert "Mine" in text and "Things to try" in text

    drive(paused_app("calm", about="", description="Mine"), script, (80, 24))


def test_the_picker_groups_the_presets_and_steps_over_headings():
    async def script(pilot):
        text = await press(pilot, "p")
        assert all(heading in text for heading in PRESET_GROUPS) and "Your own" not in text
        await press(pilot, "down", "enter")
        assert pilot.app.board.snapshot.main.scenario.name == second[0]

    first, second, *_ = PRESET_GROUPS.values()
    drive(paused_app(first[-1]), script)


def test_options_without_a_command_are_those_of_watch(cli):
    assert "needs a terminal" in cli("--seed", 7, "--paused").err
    assert "Watch and play:" in cli("--help").out
