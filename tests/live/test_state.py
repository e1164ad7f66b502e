"""The view's state: the order in which modes close, and the footer that follows the market."""

from live_support import drive, paused_app, press
from tui_market.live.keys import FOOTER, KEYS, KEYS_BY_NAME
from tui_market.live.state import Mode


def test_each_key_has_its_own_name_and_the_footer_names_only_those():
    assert len(KEYS_BY_NAME) == len(KEYS)
    assert {key for hint in FOOTER for key in hint.keys} <= set(KEYS_BY_NAME)


def test_escape_closes_one_thing_at_a_time_and_the_focus_follows():
    async def script(pilot):
        view = pilot.app.board.view
        await press(pilot, "c", "enter", "t", "z")
        assert view.state.maximised is view.tuner.parameters
        await press(pilot, "z")
        assert view.state.modes == {Mode.TUNING, Mode.COMPARING}
        assert "Compare" in await press(pilot, "escape")
        assert pilot.app.focused is view.comparison
        await press(pilot, "z", "escape")
        assert view.state.modes == {Mode.COMPARING} and not view.state.maximised
        assert "Order tape" in await press(pilot, "escape")
        assert pilot.app.focused is view.price

    drive(paused_app("calm"), script, (80, 24))


def test_a_click_in_the_footer_presses_the_key_under_it():
    async def script(pilot):
        column = (await press(pilot)).splitlines()[-1].index("+/-")
        await pilot.click(offset=(column + 2, 23))
        assert "paused, 30 days/s" in await press(pilot)
        await pilot.click(offset=(column, 23))
        assert "paused, 100 days/s" in await press(pilot)

    drive(paused_app("calm"), script, (80, 24))
