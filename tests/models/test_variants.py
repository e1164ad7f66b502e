"""DSEM beyond the thesis: agents that shift, and auctions in place of calls."""

import numpy as np
import pytest

from market_core import resume, run
from support import assert_same_table, market_of, run_to


def test_an_agent_shifts_its_price_response_when_it_sells_at_a_loss_and_only_then():
    market, shifts = market_of("dsem", adaptive_step=0.05, friction=0.002), []
    frictions = market.column("friction").copy()
    while len(shifts) < 400:
        before = market.arrays.agents.copy()
        market.advance(calls=1)
        after = market.arrays.agents
        lost = (after["shares"] < before["shares"]) & (market.price < before["purchase_price"])
        moved = after["price_response"] - before["price_response"]
        assert ((moved != 0) == lost).all()
        shifts += moved[lost].tolist()
    assert (np.mean(shifts), np.std(shifts)) == pytest.approx((0, 0.05), abs=0.007)
    assert (market.column("friction") == frictions).all()


def test_auctions_are_evenly_spaced_after_the_news_and_conserve_everything():
    result = run("wild", seed=1, days=300, auctions=4)
    trades, agents = result.table("trades"), result.table("agents")
    assert result.counts["calls"] == 1200 and set(trades["time"] % 1) == {0, 0.25, 0.5, 0.75}
    assert (agents["cash"].sum(), agents["shares"].sum()) == pytest.approx((1e6, 1e6), rel=1e-11)


def test_without_friction_an_auction_gives_the_closed_form():
    market = market_of("dsem", friction=0, auctions=1)
    news = run_to(market, 1)[0]["news"][0]
    fraction = 1 / (1 + np.exp(-market.column("news_response") * news))
    assert market.price == pytest.approx(fraction.sum() / (1 - fraction).sum())


@pytest.mark.parametrize("change", [{"auctions": 3, "herding": 0.5}, {"adaptive_step": 0.1}])
def test_either_can_be_switched_on_and_off_and_resumed(tmp_path, change):
    events = [{"day": 10, "set": change}, {"day": 20, "hold": 1}]
    events += [{"day": 30, "set": dict.fromkeys(change, 0)}]
    run("wild", seed=1, days=15, events=events, out=tmp_path)
    unbroken = run("wild", seed=1, days=40, events=events)
    assert_same_table(resume(tmp_path, days=40).table("trades"), unbroken.table("trades"))
    assert np.abs(np.log(unbroken.table("days")["price"])).max() < 2
