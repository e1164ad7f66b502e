"""What holds for every market, whatever its parameters."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from market_core import MarketError
from market_core.base.arrays import stacked
from support import assert_same_table, market_of, run_to


def spreads(low, high):
    number = st.floats(low, high)
    ranges = st.tuples(number, number).map(lambda ends: f"{min(ends)!r}..{max(ends)!r}")
    return number | ranges | st.lists(number, min_size=2, max_size=20)


COMMON = {
    "agents": st.integers(2, 300),
    "seed": st.integers(0, 999),
    "wealth_spread": st.floats(0, 3),
}
DSEM = st.fixed_dictionaries(
    COMMON
    | {
        "model": st.just("dsem"),
        "price_response": spreads(-2, 2) | spreads(-1000, 1000),
        "news_response": spreads(-0.1, 0.1) | spreads(0, 1000),
        "friction": spreads(0, 0.1) | spreads(0, 1000),
        "news_interval": st.floats(0.05, 5),
        "adaptive": st.booleans(),
    }
)
CSEM = st.fixed_dictionaries(
    COMMON
    | {
        "model": st.just("csem"),
        "forecast_error": spreads(0, 0.5),
        "risk_aversion": spreads(0, 5),
        "memory": spreads(3.4, 1e4),
        "degree": st.sampled_from([0, 1, 2, "0..2"]),
        "investment_limit": spreads(1e-12, 0.5),
        "utility": st.sampled_from(["power", "exponential"]),
        "forecast_variance": st.sampled_from(["mean", "prediction"]),
    }
)
EVENTFUL = {
    "dsem": {
        "price_response": [0.5, 1.5],
        "news_interval": 0.7,
        "events": [
            {"day": 0, "news": 1},
            {"day": 20, "news": -8},
            {"day": 40, "set": {"price_response": "0..1.2", "adaptive": True, "news_interval": 2}},
        ],
    },
    "csem": {
        "degree": [0, 1],
        "events": [{"day": 20, "news": -2}, {"day": 40, "set": {"degree": 2, "memory": 30}}],
    },
}


@given(DSEM | CSEM)
def test_cash_and_shares_are_conserved_and_never_negative(settings):
    market = market_of(**settings)
    for _ in range(4):
        market.advance(calls=1500)
        agents = market.agents()
        assert agents["cash"].min() >= 0 and agents["shares"].min() >= 0
        assert agents["cash"].sum() == pytest.approx(1e6, rel=1e-9)
        assert agents["shares"].sum() == pytest.approx(1e6, rel=1e-9)
        assert 0 < market.price < np.inf


@pytest.mark.parametrize("model", EVENTFUL)
def test_scaling_cash_and_shares_scales_only_price_and_volume(model):
    days, _ = run_to(market_of(model, **EVENTFUL[model]), 100)
    scaled, _ = run_to(market_of(model, cash=7e6, shares=3e5, **EVENTFUL[model]), 100)
    np.testing.assert_allclose(scaled["price"], days["price"] * 7 / 0.3, rtol=1e-12)
    np.testing.assert_allclose(scaled["volume"], days["volume"] * 0.3, rtol=1e-12)


@given(
    st.sampled_from(list(EVENTFUL)),
    st.randoms(use_true_random=False).map(lambda r: r.getrandbits(32)),
)
def test_a_run_is_the_same_however_it_is_stepped_saved_and_restored(model, stepping_seed):
    whole = market_of(model, **EVENTFUL[model])
    days, trades = run_to(whole, 60)

    random = np.random.default_rng(stepping_seed)
    market, batches = market_of(model, **EVENTFUL[model]), []
    while market.day < 60:
        until = min(market.day + int(random.integers(0, 9)), 60)
        batches.append(
            market.advance(until, int(random.integers(1, 90)), tape=random.random() < 0.5)
        )
        if random.random() < 0.1:
            saved, market = market.save(), market_of(model, **EVENTFUL[model])
            market.restore(saved)
    stored = [{name: batch.days[name] for name in days} for batch in batches]  # the tape adds one
    assert_same_table(stacked(stored), days)
    assert_same_table(stacked([batch.trades for batch in batches]), trades)
    assert_same_table(market.agents(), whole.agents())


def test_one_seed_gives_different_markets_the_same_news():
    first, _ = run_to(market_of("dsem"), 200)
    second, _ = run_to(market_of("dsem", agents=37, price_response=[0, 1.25]), 200)
    other_seed, _ = run_to(market_of("dsem", seed=2), 200)
    np.testing.assert_array_equal(first["news"], second["news"])
    assert not np.array_equal(first["news"], other_seed["news"])


@pytest.mark.parametrize("model", EVENTFUL)
def test_news_moves_the_price_from_its_day_on(model):
    paths = {
        news: run_to(market_of(model, agents=500, events=[{"day": 50, "news": news}]), 53)[0][
            "price"
        ]
        for news in (-5, 0, 5)
    }
    np.testing.assert_array_equal(paths[-5][:50], paths[5][:50])
    assert paths[-5][50] < paths[0][50] < paths[5][50]


def test_a_caption_does_not_disturb_the_run():
    plain, _ = run_to(market_of("dsem", price_response=0.5), 60)
    captioned = market_of("dsem", price_response=0.5, events=[{"day": 9, "caption": "Look"}])
    assert_same_table(run_to(captioned, 60)[0], plain)


def test_agents_keep_their_group_when_a_list_is_retuned():
    event = {"day": 5, "set": {"price_response": [0.25, 0.75]}}
    market = market_of("dsem", price_response=[0, 1], events=[event])
    before = market.agents()["price_response"]
    run_to(market, 6)
    np.testing.assert_array_equal(market.agents()["price_response"], 0.25 + before / 2)


@pytest.mark.parametrize("response", [-3, 3, "-50..50"])
def test_exploding_call_rates_do_not_stall_a_run(response):
    market = market_of("dsem", price_response=response)
    run_to(market, 300)
    assert market.counts["calls"] > 100 * 300 * market.size / 2


def test_a_day_with_endless_trades_is_reported(monkeypatch):
    monkeypatch.setattr("market_core.models.market._STALLED_TRADES", 10 - 100 * 300_000)
    with pytest.raises(MarketError, match="call rates have exploded"):
        run_to(market_of("dsem", agents=300_000, news_response="0..0.1"), 5)
