"""Pro-rata fills, and the test of skill or luck."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from market_core import list_presets, load_scenario, run
from market_core.runs.tasks import Task, days_of
from market_core.trading.luck import luck
from support import market_of, run_to

PERCENTS = st.integers(1, 100).map(lambda percent: percent / 100)


@given(st.integers(0, 999), PERCENTS, st.sampled_from([0.01, 1, 50]), st.sampled_from([0, 1]))
def test_an_order_clears_by_the_formula_and_agents_keep_their_fractions(seed, hold, stake, herding):
    settings = {"agents": 12, "price_response": "0..0.9", "herding": herding, "stake": stake}
    events = [{"day": 2, "hold": 0.005}, {"day": 5, "hold": hold}]
    market = market_of("dsem", seed=seed, guest_fill="pro-rata", events=events, **settings)
    run_to(market, 5)
    before, guest, last_price = market.agents(), market.guest_result(), market.price
    evidence = market.evidence().copy()
    fractions = before["shares"] * last_price / before["wealth"]
    price = (hold * guest.cash + fractions @ before["cash"]) / (
        (1 - hold) * guest.shares + (1 - fractions) @ before["shares"]
    )
    market.advance(calls=1)
    after = market.agents()
    assert market.price == pytest.approx(price, rel=1e-12)
    assert after["shares"] * price / after["wealth"] == pytest.approx(fractions)
    assert market.guest_result().in_stock == pytest.approx(hold)
    move = before["price_response"] * np.log(price / last_price)
    assert market.evidence() == pytest.approx(evidence + move)


def test_a_tiny_daily_guest_leaves_a_wild_market_wild_unless_it_holds_auctions():
    def typical_move(**guest):
        runs = [run("wild", seed=seed, days=400, stake=1e-6, **guest) for seed in range(8)]
        return np.mean([np.abs(each.history.returns()).mean() for each in runs])

    alone, daily = typical_move(), {"strategy": lambda view: view.day % 2}
    assert typical_move(**daily) / alone == pytest.approx(1, abs=0.2)
    assert typical_move(**daily, guest_fill="auction") / alone < 0.75


def test_every_dsem_preset_fills_pro_rata_and_a_bare_scenario_by_auction():
    names = [each.name for each in list_presets() if each.model == "dsem"]
    assert {load_scenario(name)["guest_fill"] for name in names} == {"pro-rata"}
    assert load_scenario({"model": "dsem"})["guest_fill"] == "auction"


def test_luck_is_the_share_of_all_sign_patterns_that_do_as_well():
    leads = np.random.default_rng(1).normal(0.004, 0.01, 11)
    exact = np.mean([signs @ leads >= leads.sum() for signs in product([1, -1], repeat=11)])
    values = np.exp(np.cumsum(np.append(0, leads)))
    assert luck(values, np.ones(12)) == pytest.approx(exact, abs=3 * np.sqrt(exact / 2000))
    assert luck(values, values) == 1


def test_a_runs_luck_covers_the_days_from_its_first_order():
    result = run("index", seed=1, days=120, events=[{"day": 20, "hold": 0.3}])
    days = result.table("days")
    wealth = days["guest_cash"] + days["guest_shares"] * days["price"]
    assert result.guest["luck"] == luck(wealth[19:], days["price"][19:])
    assert wealth[-1] / wealth[19] - 1 == pytest.approx(result.guest["gain"])


def test_an_order_on_day_0_gives_one_run_in_a_worker_and_in_run():
    scenario = load_scenario("crowd", seed=1, days=5, events=[{"day": 0, "hold": 1}])
    assert days_of(Task.of(scenario))["price"][-1] == run(scenario).final_price
