"""The view's state: the order in which modes close, and the footer."""

from live_support import drive, paused_app, press
from tui_market.live.keys import FOOTER, KEYS, KEYS_BY_NAME
from tui_market.live.state import Mode


def test_each_key_has_its_own_name_and_the_footer_names_only_those():
    assert len(KEYS_BY_NAME) == len(KEYS)
    assert {hint.key for hint in FOOTER} <= set(KEYS_BY_NAME) and len(FOOTER) <= 8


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
        footer = (await press(pilot)).splitlines()[-1]
        await pilot.click(offset=(footer.index("faster"), 23))
        assert "paused, 300 days/s" in await press(pilot)
        await pilot.click(offset=(footer.index("T tour"), 23))
        await press(pilot)
        assert pilot.app.board.snapshot.main.scenario.name == "tour"

    drive(paused_app("calm"), script, (80, 24))
