"""The screen of a round, the key that opens it, and the command."""

import asyncio

import numpy as np
import pytest

from live_support import drive, paused_app, press, screen_text
from market_core.base.errors import MarketError
from tui_market.live.play.app import PlayApp
from tui_market.live.play.dealing import HistoryDealer


def rising_dealer(days):
    prices = 1234 * 1.1 ** np.arange(20 + days)
    return HistoryDealer("[/odd]", prices, lambda row: f"1987-10-{row}", days)


async def shows(pilot, text):
    """Wait for the round's thread to put a text on the screen, and return the screen."""
    async with asyncio.timeout(120):
        while text not in screen_text(pilot.app):
            await pilot.pause(0.02)
    return screen_text(pilot.app)


def test_a_round_is_stepped_scored_and_dealt_again():
    app = PlayApp(rising_dealer(3), seed=7)

    async def script(pilot):
        assert (await shows(pilot, "day 0 of 3")).startswith(" [/odd] · seed 7")
        await pilot.press("up", "full_stop", "less_than_sign", "full_stop", "enter", "b")
        await shows(pilot, "News is locked")
        text = await shows(pilot, "day 2 of 3")
        assert all(each in text for each in ("ALL OUT", "11,000", "12,100", "1 day left"))
        assert "1987" not in text
        await pilot.press("space")
        assert "1987-10-19 to 1987-10-22" in await shows(pilot, "Skill or luck?")
        await pilot.press("enter")
        assert "seed 7 " not in await shows(pilot, "day 0 of 3")
        await pilot.press("ctrl+c")

    drive(app, script, size=(80, 24))
    assert "seed 7 · 3 days" in app.last_words()[0]


def test_a_market_that_fails_says_so():
    class Failing(HistoryDealer):
        def deal(self, seed):
            raise MarketError("Rates [/ exploded.")

    app = PlayApp(Failing("file", np.ones(300), str), seed=1)
    drive(app, lambda pilot: shows(pilot, "Rates [/ exploded."), size=(80, 24))
    assert app.last_words() == ["No round was played."]


def test_the_live_view_waits_behind_a_round():
    app = paused_app("index")

    async def script(pilot):
        await press(pilot, "full_stop", "space", "P")
        assert "seed 7 " not in await shows(pilot, "day 0 of 250")
        assert app.board.snapshot.paused
        await pilot.press("greater_than_sign", "full_stop")
        await shows(pilot, "day 1 of 250")
        await press(pilot, "q")
        snapshot = app.board.snapshot
        assert app.screen is app.board
        assert (snapshot.paused, snapshot.main.day, snapshot.main.guest) == (False, 1, None)

    drive(app, script, size=(80, 24))
    assert "1 of 250 days" in app.board.controls.rounds.last_words()[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "needs a terminal"),
        ("--days 0", "--days must be from 1"),
        ("--stake -1", "stake"),
        ("--seed -1", "seed"),
        ("--from 2001", "only to a price file"),
        ("basket --stake 1", "leave out --stake"),
        ("short.csv", "--days 10,"),
        ("short.csv --stake 1", "plays as it was"),
        ("-", "Save the prices to a file"),
    ],
)
def test_the_command_refuses_what_cannot_be_played(cli, tmp_path, arguments, message):
    (tmp_path / "short.csv").write_text("price\n" + "".join(f"{n}.5\n" for n in range(50, 80)))
    outcome = cli("play", *arguments.split())
    assert outcome.status == 2
    assert message in outcome.err
