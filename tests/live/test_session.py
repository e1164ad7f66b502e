"""Commands that arrive while the market is still busy with the last."""

from operator import attrgetter

import pytest

from market_core import load_scenario
from tui_market.live.session.session import Session


def settled(session):
    while session.clock.is_seeking:
        session.work()
    return session.snapshot()


def after(session, *commands):
    for name, *arguments in commands:
        attrgetter(name)(session)(*arguments)
        snapshot = settled(session)
    return snapshot


def shocks(view):
    return [event.day for event in view.scenario.events if event.news]


@pytest.fixture
def session():
    session = Session(paused=True)
    session.load(load_scenario("calm", seed=7))
    after(session, ("clock.travel", 200), ("steering.shock", -8), ("clock.travel", 300))
    return session


def test_keys_during_a_rewind_act_where_it_ends(session):
    session.clock.travel(-50)
    session.steering.shock(8)
    session.clock.toggle_pause()
    view = settled(session).main
    assert (view.day, shocks(view)) == (450, [200, 450])


def test_a_new_future_drops_later_shocks_from_both_markets(session):
    snapshot = after(
        session,
        ("markets.compare", {"friction": "0.05"}),
        ("clock.travel", -350),
        ("steering.tune", "price_response", 0.1),
    )
    assert shocks(snapshot.main) == shocks(snapshot.second) == []


def test_a_comparison_begun_in_the_past_shares_the_future(session):
    snapshot = after(
        session,
        ("clock.travel", -350),
        ("markets.compare", load_scenario("trending")),
        ("steering.shock", 8),
    )
    assert shocks(snapshot.main) == shocks(snapshot.second) == [150]


def test_the_markets_differ_by_one_setting_before_and_after_a_restart(session):
    def differing(snapshot):
        return [
            key
            for key, value in snapshot.main.settings.items()
            if snapshot.second.settings[key] != value
        ]

    tuned = after(
        session,
        ("steering.tune", "price_response", 0.1),
        ("clock.travel", 5),
        ("markets.compare", {"friction": "0.05"}),
    )
    assert (
        differing(tuned)
        == differing(after(session, ("restart",), ("clock.travel", 600)))
        == ["friction"]
    )
