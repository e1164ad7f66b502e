"""Fear: below its recent high, the crowd takes news more strongly."""

import math

import numpy as np
import pytest

from market_core import load_scenario, resume, run
from market_core.base.seeds import stream
from market_core.models.dsem.market import DsemMarket
from market_core.models.dsem.plain_engine import PlainDsemMarket
from market_core.runs.timeline import Timeline
from support import assert_same_table, run_to

FEAR, MEMORY, ITEMS_A_DAY, DAYS = 20, 6, 4, 40
# With no response to the price, an agent's evidence is just the sum of the news as it heard it.
DEAF_TO_PRICE = {
    "model": "dsem",
    "seed": 3,
    "agents": 30,
    "wealth_spread": 1.5,
    "news_response": "0.009..0.011",
    "friction": 0.001,
    "news_interval": 1 / ITEMS_A_DAY,
    "fear": FEAR,
    "fear_memory": MEMORY,
    "events": [{"day": 9, "news": -5}],
}


def news_as_heard(trades):
    """The rule, word for word, on the prices that occurred."""
    news, high, heard = stream(3, "news"), 1.0, 0.0
    prices = np.append(1.0, trades["price"])
    for item in range(DAYS * ITEMS_A_DAY):
        price = prices[np.searchsorted(trades["time"], item / ITEMS_A_DAY)]
        if item % ITEMS_A_DAY == 0:
            high = math.exp(math.log(high) + math.log(price / high) / MEMORY)
        high = max(high, price)
        heard += news.normal(0, ITEMS_A_DAY**-0.5) * (1 + FEAR * (1 - price / high))
    return heard - 5  # an event's news is not magnified


@pytest.mark.parametrize(
    ("engine", "settings"),
    [
        (PlainDsemMarket, {}),
        (DsemMarket, {}),
        (DsemMarket, {"herding": 1}),
        (DsemMarket, {"herding": 1, "agents": 600}),
        (DsemMarket, {"auctions": 3}),
    ],
    ids=["plain", "indexed", "dense", "indexed and herding", "auctions"],
)
def test_every_engine_follows_the_literal_rule(engine, settings):
    market = engine(load_scenario(DEAF_TO_PRICE | settings))
    days, trades = run_to(market, DAYS)
    heard = news_as_heard(trades)
    assert market.evidence() == pytest.approx(market.column("news_response") * heard, rel=1e-6)
    assert abs(heard - days["news"].sum()) > 0.5  # so fear made a difference


def test_the_stored_news_is_that_of_a_fearless_market():
    afraid, fearless = (run("index", seed=1, days=50, fear=fear) for fear in (13, 0))
    assert afraid.table("days")["news"].tolist() == fearless.table("days")["news"].tolist()
    assert afraid.final_price != fearless.final_price


def test_fear_is_tuned_and_survives_resuming_and_rewinding(tmp_path):
    events = [{"day": 10, "set": {"fear": 30}}, {"day": 25, "set": {"fear_memory": 3}}]
    scenario = load_scenario("index", fear=0, seed=2, days=40, events=events)
    unbroken = run(scenario)
    assert unbroken.final_price != run(scenario, events=events[:1]).final_price
    run(scenario, days=7, out=tmp_path)
    for days in (10, 18, 40):
        resumed = resume(tmp_path, days=days)
    assert_same_table(resumed.table("trades"), unbroken.table("trades"))

    timeline = Timeline(scenario)
    timeline.advance(10)
    timeline.advance(15)
    timeline._take_checkpoint()
    for _ in range(2):
        timeline.rewind(20)
        while timeline.market.day < 40:
            timeline.advance(40)
        assert timeline.market.price == unbroken.final_price
