"""A market stepped from Python is the market that `run` makes."""

import copy

import numpy as np
import pytest

from market_core import InputError, Simulation, run
from market_core.models.dsem.market import DsemMarket

EVENTS = [{"day": 3, "news": 2}, {"day": 4, "hold": 0.9}, {"day": 6, "set": {"friction": 0.01}}]


def stepped(market, days=40, trades=True):
    random = np.random.default_rng(1)
    for day in range(days):
        hold = random.random() if trades and day % 4 != 1 else None
        view = market.step(hold=hold, news=random.normal() if day % 3 == 0 else None)
    return view


@pytest.mark.parametrize(
    ("preset", "settings"),
    [
        ("index", {}),
        ("index", {"guest_fill": "auction", "events": EVENTS}),
        ("calm", {"events": EVENTS}),
        ("calm", {"auctions": 2}),
        ("csem-stable", {}),
    ],
)
def test_run_repeats_it_bit_for_bit(preset, settings):
    market = Simulation(preset, **settings, seed=2)
    view = stepped(market)
    again = run(market.scenario)
    days = again.table("days")
    assert view.day == again.days == 40
    assert np.array_equal(view.prices, days["price"])
    assert (view.cash, view.shares) == (days["guest_cash"][-1], days["guest_shares"][-1])
    assert market.guest.fixed_gain == pytest.approx(again.guest["fixed_gain"])
    replay = Simulation(market.scenario)
    assert [replay.step().prices[-1] for _ in range(40)] == view.prices.tolist()


def test_days_of_many_steps_are_repeated_too(monkeypatch):
    monkeypatch.setattr("market_core.models.dsem.base_market._EFFORT_PER_STEP", 50)
    market = Simulation("calm", seed=1)
    prices = stepped(market, 10).prices
    assert np.array_equal(prices, run(market.scenario).table("days")["price"])


def test_without_orders_it_is_the_plain_run_and_may_outlast_the_scenario():
    market = Simulation("index", seed=1, days=10)
    views = [market.step() for _ in range(1100)]
    assert np.array_equal(views[-1].prices, run("index", seed=1, days=1100).table("days")["price"])
    assert len(views[0].prices) == 1
    assert not views[-1].prices.flags.writeable


def test_it_shows_what_a_strategy_is_shown():
    seen, market = [], Simulation("index", seed=1)
    run("index", seed=1, days=5, strategy=lambda view: seen.append(view) or 0.3)
    for theirs in seen:
        assert all(map(np.array_equal, market.view, theirs))
        market.step(hold=0.3)


def test_orders_are_filled_pro_rata_unless_told_otherwise():
    assert Simulation("dsem").scenario["guest_fill"] == "pro-rata"
    for told in ({"guest_fill": "auction"}, {"orders": {"day": [1], "hold": [1]}}):
        assert Simulation({"model": "dsem"} | told).scenario["guest_fill"] == "auction"


def test_a_model_without_a_guest_steps_and_refuses_orders():
    market = Simulation("basket", seed=1)
    with pytest.raises(InputError, match="takes no guest"):
        market.step(hold=1)
    prices = stepped(market, trades=False).prices
    assert np.array_equal(prices, run(market.scenario).table("days")["price"])


@pytest.mark.parametrize("name", ["hold", "news"])
@pytest.mark.parametrize("bad", [1e9, float("nan"), "x", [1, 2], np.ones(2), object(), 1j])
def test_a_bad_argument_changes_nothing(name, bad):
    market, untouched = Simulation("index", seed=1), Simulation("index", seed=1)
    with pytest.raises(InputError, match=name):
        market.step(**{"hold": 1, "news": 3, name: bad})
    assert market.step().prices == untouched.step().prices
    assert market.scenario == untouched.scenario


def test_it_refuses_what_its_scenario_could_not_hold(monkeypatch):
    monkeypatch.setattr("market_core.runs.simulation.MAX_EVENTS", 2)
    market = Simulation("index", events=[{"day": 1, "set": {"stake": 0.2}}])
    with pytest.raises(InputError, match="stake on day 1"):
        market.step(hold=1)
    market.step(news=1)
    with pytest.raises(InputError, match="at most 2 events"):
        market.step(news=1)


def test_a_deep_copy_is_a_market_of_its_own():
    market = Simulation("index", seed=1)
    stepped(market, 10)
    twin = copy.deepcopy(market)
    assert np.array_equal(stepped(twin, 5).prices, stepped(market, 5).prices)
    assert twin.step(news=5).prices[-1] > market.step().prices[-1]


def test_an_interrupted_step_never_happened(monkeypatch):
    def interrupt(self):
        raise KeyboardInterrupt

    market = Simulation("index", seed=1)
    stepped(market, 10)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(DsemMarket, "_run_kernel", interrupt)
        market.step(hold=1, news=5)
    prices = stepped(market, 10).prices
    assert np.array_equal(prices, run(market.scenario).table("days")["price"])
