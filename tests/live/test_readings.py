"""The figures on the screen are true, and agree with each other."""

import numpy as np
import pytest
from scipy import stats

from live_support import drive, paused_app, press
from market_core import load_scenario, run
from market_core.models.market import Batch
from market_core.runs.charts import news_implied_prices
from market_core.runs.history import History
from tui_market.live.readings import Measuring, take_readings
from tui_market.live.session.session import Session


def history_of(log_prices):
    days = np.arange(len(log_prices))
    return History().extended(Batch({"day": days, "price": np.exp(log_prices), "volume": days}))


@pytest.mark.parametrize("walks", [True, False])
def test_the_hurst_figure_moves_smoothly_from_day_to_day_and_is_never_negative(walks):
    noise = np.random.default_rng(1).normal(0, 0.01, 1130)
    prices = np.cumsum(noise) if walks else noise
    hursts = [
        take_readings(history_of(prices[:end]), [], Measuring()).latest("hurst")
        for end in range(1000, 1130, 3)
    ]
    assert min(hursts) >= 0 and np.abs(np.diff(hursts)).max() < 0.01
    assert hursts[-1] == pytest.approx(0.5 if walks else 0, abs=0.07)


def test_panels_and_verdicts_share_one_window():
    prices = np.cumsum(np.random.default_rng(1).standard_t(4, 6000)) / 100
    readings = take_readings(history_of(prices), [], Measuring())
    assert readings.latest("hurst") == readings.facts.no_memory.figure
    assert readings.latest("kurtosis") == readings.facts.fat_tails.figure
    assert readings.latest("kurtosis") == pytest.approx(stats.kurtosis(np.diff(prices)[-4000:]))


def test_after_a_change_the_figures_are_of_the_new_market_unless_asked():
    events = [{"day": 600, "set": {"news_response": "0..0.1"}}, {"day": 1200, "news": -30}]

    async def script(pilot):
        def measured():
            return len(pilot.app.board.snapshot.main.readings.returns)

        text = await press(pilot, *"]" * 23)
        assert "since ◆" in text and measured() == 550
        alone = pilot.app.board.snapshot.main.readings.returns.std()
        assert "extreme moves: yes" in await press(pilot, "w") and measured() == 1149
        assert pilot.app.board.snapshot.main.readings.returns.std() < 0.8 * alone
        assert "across ▼ the news of day 1,200" in await press(pilot, "w", "]", "]")
        assert measured() == 650
        assert "measuring (49 of 512 days)" in await press(pilot, "w")

    drive(paused_app("calm", friction="0..0.001", events=events), script)


def test_the_wealth_table_is_at_the_price_shown_while_the_market_runs():
    session = Session()
    session.load(load_scenario("sp500", seed=1))
    for day in range(10, 60, 10):
        session.markets.timeline.advance(day)
        view = session.snapshot().main
        listed = view.agent_summary.listed
        assert listed["wealth"] == pytest.approx(listed["cash"] + view.price * listed["shares"])
        assert (np.diff(listed["gain"]) <= 0).all()


def news_lines(preset, days):
    result = run(preset, seed=1, days=days)
    rows = result.history.whole()
    return news_implied_prices(rows, result.scenario), rows["price"]


def test_the_news_line_is_drawn_only_where_its_formula_holds_and_clear_of_the_price():
    for preset in ("sp500", "wild", "whipsaw", "runaway", "csem-stable"):
        assert not news_lines(preset, 100)[0]
    (line,), prices = news_lines("calm", 1000)
    assert (line.y < prices).all() and np.corrcoef(np.log([line.y, prices]))[0, 1] > 0.98
    stages = news_lines("phase-tour", 2100)[0]
    assert [(each.x[0], each.x[-1]) for each in stages] == [(1001, 1500), (1501, 2000)]
