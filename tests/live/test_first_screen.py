"""What the first screen says is plain, and true."""

import re

import numpy as np
import pytest

from live_support import drive, paused_app, press
from market_core import load_scenario
from market_core.presentation.axes import Axis
from market_core.presentation.chart import Chart, Ink, Series
from market_core.runs.timeline import Timeline
from support import real_data
from tui_market.charts.canvas import Canvas
from tui_market.charts.returns_strip import draw_returns
from tui_market.charts.terminal import draw_chart
from tui_market.live.agent_summary import Ordering
from tui_market.live.panels.causes import news_factor
from tui_market.live.readings import REAL_INDEX, Measuring, figures_of
from tui_market.live.snapshot import WatchedMarket


def view_after(days, preset, **settings):
    timeline = Timeline(load_scenario(preset, seed=1, **settings))
    while timeline.market.day < days:
        timeline.advance(days)
    return WatchedMarket(timeline).view(Ordering(), Measuring(), exact=True)


def test_the_smallest_screen_explains_itself_without_symbols():
    async def script(pilot):
        text = await press(pilot, *"]]]]")
        wanted = "Hurst", "Kurtosis", "coin tosses", "real index", "trend-following", "fear ×"
        assert [word for word in (*wanted, "each day's move") if word not in text] == []
        assert not re.search(r"DSEM|r_p|Gini|spread|Depth|σ|\bH \d", text)
        assert "bell curve" in await press(pilot, "v") and "Hurst" in await press(pilot, *"vvv")

    drive(paused_app("index"), script, (80, 24))


def test_the_guests_figures_add_up_and_are_flagged():
    async def script(pilot):
        text = await press(pilot, "]", ">", ">", ".", "g", ".")
        stock, cash, worth, stake, profit = (
            float(re.search(rf"{name} +(-?[\d,.]+) ", text)[1].replace(",", ""))
            for name in ("│ stock", r"\+ cash", "= worth", "- stake", "= profit")
        )
        assert (stock + cash, worth - stake) == (worth, profit)
        assert "You (sent news)" in text and "Your orders moved the price" in text
        assert "You (sent news, tuned)" in await press(pilot, "t", "right", "escape")

    drive(paused_app("index", stake=5), script)


def test_news_moves_the_price_about_as_far_as_is_said():
    def slope(view):
        return np.polyfit(np.diff(view.history.recent["news"]), view.history.returns(), 1)[0]

    plain, following = (view_after(600, "index", fear=0, price_response=each) for each in (0, 0.5))
    assert news_factor(plain) == 1
    assert slope(following) / slope(plain) == pytest.approx(news_factor(following), rel=0.15)
    assert news_factor(view_after(1, "wild")) is None


def test_an_agents_gain_is_the_change_in_its_own_wealth():
    first, last = (view_after(days, "index").agent_summary for days in (0, 200))
    before, after = (each.listed["wealth"][np.argsort(each.listed["id"])] for each in (first, last))
    assert last.listed["gain"] == pytest.approx((after / before - 1)[last.listed["id"]], abs=1e-6)
    richest = np.sort(after)[::-1]  # a tenth of 64 agents is 6.4 of them
    assert last.richest_tenth == pytest.approx((richest[:6].sum() + 0.4 * richest[6]) / after.sum())


def test_the_strip_of_returns_keeps_the_largest_rise_and_fall_of_each_column():
    canvas, changes = Canvas(1, 2), np.array([0.01, -0.02, 0.04, 0.0])
    assert draw_returns(canvas, Series(np.arange(4) + 0.5, changes), Axis(0, 4)) == 0.04
    assert [row[0][0] for row in canvas.rows()] == ["⣸", "⠃"]


def test_a_curve_does_not_hide_the_tops_of_bars():
    x, canvas = np.arange(5.0), Canvas(30, 6)
    series = [Series(x, np.ones(5), style="bars"), Series(x, np.ones(5), ink=Ink.SECOND)]
    draw_chart(canvas, Chart("", series, y_range=(0, 1)))
    assert (canvas.inks[0, 5:] == Ink.FIRST).all()


def test_the_real_index_is_as_its_source_says():
    path = real_data("indices/sp500.csv")
    closes = np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)
    assert figures_of(np.diff(np.log(closes))[-4000:]) == pytest.approx(REAL_INDEX, rel=0.01)
