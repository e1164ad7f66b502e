"""Both engines against the rules, and against the thesis's phases."""

import numpy as np
import pytest

from market_core import load_scenario
from market_core.models.dsem.market import DsemMarket
from market_core.models.dsem.plain_engine import PlainDsemMarket
from market_core.stats.hurst import estimate
from market_core.stats.moments import moments
from support import log_returns, run_to

LIMIT = np.log((1 - 1e-12) / 1e-12)


@pytest.fixture(params=[DsemMarket, PlainDsemMarket], ids=["fast", "plain"])
def engine(request):
    return lambda **settings: request.param(load_scenario({"model": "dsem", "seed": 1} | settings))


@pytest.mark.parametrize(
    "settings",
    [
        {"price_response": 0.5},
        {"price_response": -0.75, "friction": 0.02},
        {"price_response": [0.5, 1.5], "wealth_spread": 1},
        {"price_response": "-0.5..1.5", "agents": 900},
        {"price_response": [0, 0.5, 1.25], "adaptive": True},
        {"price_response": [0, 0.5], "news_response": 0.02, "meets_limit": True},
    ],
    ids=str,
)
def test_every_call_obeys_the_rules(engine, settings):
    """Each call is audited from outside, with nothing but the agents before and after it."""
    settings = {"agents": 200, "news_interval": 1.0} | settings
    meets_limit = settings.pop("meets_limit", False)
    market = engine(**settings)
    if meets_limit:
        # Everyone is nearly all in stock, within a hair of the evidence limit.
        evidence = LIMIT - np.random.default_rng(0).uniform(0, 0.03, market.size)
        market.column("shares")[:] *= np.exp(
            evidence + np.random.default_rng(1).normal(0, 0.02, market.size)
        )
        market.column("shares")[:] /= np.exp(LIMIT)
        market.column("cash")[:] /= np.exp(LIMIT)
        market._set_evidence(evidence)
    trades = clamped = 0
    for _ in range(3000):
        before, limits, evidence = market.agents(), market.limits(), market.evidence().copy()
        last_price, day, started = market.price, market.day, market.mid_day
        order = {
            name: column[0] for name, column in market.advance(calls=1, tape=True).orders.items()
        }
        if market.day != day or not started:
            continue  # news came in between
        caller, sign, price = order["caller"], 1 - 2 * int(order["side"]), order["price"]
        own_limit = limits["buy" if sign > 0 else "sell"][caller]
        assert price == pytest.approx((min if sign > 0 else max)(last_price, own_limit), rel=1e-10)

        wanted = before["shares"] / (1 + np.exp(evidence)) * (limits["ideal"] / price - 1)
        met = (
            limits["sell"] <= price * (1 + 1e-12)
            if sign > 0
            else limits["buy"] >= price * (1 - 1e-12)
        )
        may_reply = met & (np.abs(wanted) < abs(wanted[caller]))
        fills = market.recent_fills(order["fills"] + 1 if order["fills"] else 0)
        repliers, taken = fills["agent"][~fills["called"]], fills["shares"][~fills["called"]]
        assert may_reply[repliers].all() and len(set(repliers)) == len(repliers)
        if not order["fills"]:
            assert not may_reply.any() and market.price == last_price
            continue
        trades += 1
        available = np.abs(wanted[may_reply]).sum()
        assert order["volume"] == pytest.approx(
            min(available, abs(wanted[caller])), rel=1e-7, abs=0
        )
        np.testing.assert_allclose(taken[:-1], wanted[repliers[:-1]], rtol=1e-7)

        expected = evidence + before["price_response"] * np.log(price / last_price)
        expected[fills["agent"]] = evidence[fills["agent"]]
        clamped += np.sum(np.abs(expected) > LIMIT)
        np.testing.assert_allclose(market.evidence(), np.clip(expected, -LIMIT, LIMIT), atol=1e-10)
    assert trades > 20
    assert clamped or not meets_limit


def test_there_are_about_half_as_many_calls_a_day_as_agents(engine):
    market = engine(agents=60)
    run_to(market, 2000)
    assert market.counts["calls"] / 2000 == pytest.approx(30, rel=0.02)
    assert 0.03 < market.counts["trades"] / market.counts["calls"] < 0.08


@pytest.mark.parametrize("interval", [0.1, 1, 4])
def test_news_has_unit_variance_a_day_at_any_interval(engine, interval):
    news = run_to(engine(agents=2, news_interval=interval), 40_000)[0]["news"]
    assert np.mean(news**2) == pytest.approx(1, rel=0.06)
    assert news[0] != 0


@pytest.mark.parametrize("response", [0, 0.5])  # nearer 1, the formula overstates: see models.md
def test_the_price_follows_the_news(engine, response):
    days, _ = run_to(engine(price_response=response), 3000)
    slope = np.polyfit(np.cumsum(days["news"]), np.log(days["price"]), 1)[0]
    assert slope == pytest.approx(0.01 / (1 - response), rel=0.15)


def test_the_phases(engine):
    def daily(response, agents=100, days=2000):
        return log_returns(run_to(engine(agents=agents, price_response=response), days)[0]["price"])

    assert estimate(daily(-0.75, agents=200, days=1000)) < 0.15
    assert 0.35 < estimate(daily(0)) < 0.6
    assert np.abs(np.cumsum(daily(1.1, days=100))).max() > 20
    wild = daily([0.5, 1.5], days=10_000)
    assert moments(wild).kurtosis > 10 and estimate(np.abs(wild)) > 0.6


def test_exactly_those_who_sell_at_a_loss_adapt(engine):
    market = engine(agents=50, price_response="0..0.9", adaptive=True)
    paid, adaptations = np.ones(50), 0
    for _ in range(4000):
        before = market.agents()
        market.advance(calls=1)
        after = market.agents()
        bought = after["shares"] - before["shares"]
        at_a_loss = (bought < 0) & (market.price < paid)
        clear = np.abs(market.price / paid - 1) > 1e-9
        for name in ("price_response", "news_response", "friction"):
            np.testing.assert_array_equal((after[name] != before[name])[clear], at_a_loss[clear])
        paid = np.where(
            bought > 0, (paid * before["shares"] + market.price * bought) / after["shares"], paid
        )
        adaptations += at_a_loss.sum()
    assert adaptations > 20
