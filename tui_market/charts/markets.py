"""The charts of a market that both the live view and the reports show."""

import math

import numpy as np

from market_core.arrays import Floats, Table
from market_core.chart import Chart, Ink, Mark, Series
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario
from market_core.stats.sufficiency import standardised


def price_chart(
    days: Table, scenario: Scenario, x_range: tuple[float, float] | None = None
) -> Chart:
    """From rows of a `History`. A day's close is drawn at the day's end."""
    closes = days["day"] + 1
    series = [Series(closes, days["price"], "price", low=days["low"], high=days["high"])]
    if len(closes) > 2 and np.ptp(days["news"]) > 0:
        implied = news_implied_price(days, scenario)
        series.insert(0, Series(closes, implied, "implied by the news", Ink.MUTED, "dotted"))
    first, last = x_range or (0, closes.max(initial=0))
    return Chart(
        "Price",
        series,
        x_label="day",
        log_y=True,
        x_range=(first, last),
        marks=[_mark(event) for event in scenario.events if first <= event.day <= last],
        volume=Series(closes, days["volume"], ink=Ink.FAINT),
        wide=True,
    )


def news_implied_price(days: Table, scenario: Scenario) -> Floats:
    """ln p = r_n/(1 - r_p) × all the news so far, drawn at the level of the prices shown.

    That slope holds for one fixed r_p below 1. Otherwise it is fitted, as in the thesis.
    """
    log_price, news = np.log(days["price"]), days["news"] - days["news"].mean()
    response = scenario["price_response"]
    if response.low == response.high < 1 and not any(each.changes for each in scenario.events):
        slope = scenario["news_response"].mean / (1 - response.low)
    else:
        slope = np.sum(news * log_price) / np.sum(news * news)
    return np.asarray(np.exp(log_price.mean() + np.clip(slope * news, -100, 100)))


def _mark(event: Event) -> Mark:
    if event.news:
        return Mark(event.day, *(("▲", Ink.UP) if event.news > 0 else ("▼", Ink.DOWN)))
    return Mark(event.day, "◆" if event.changes else "·")


def distribution_chart(returns: Floats, bins: int = 61) -> Chart:
    """The histogram of returns on a log scale, where a Gaussian is a parabola."""
    scores = standardised(returns)
    reach = max(4.0, math.ceil(np.abs(scores).max()))
    counts, edges = np.histogram(scores, bins, (-reach, reach))
    middles, fine = (edges[:-1] + edges[1:]) / 2, np.linspace(-reach, reach, 400)
    expected = len(scores) * (edges[1] - edges[0]) / math.sqrt(2 * math.pi) * np.exp(-(fine**2) / 2)
    return Chart(
        "Returns against a Gaussian",
        [
            Series(middles, counts.astype(float), "returns", style="bars"),
            Series(fine, expected, "Gaussian", Ink.SECOND, sets_range=False),
        ],
        x_label="standard deviations",
        y_label="count",
        log_y=True,
        x_range=(-reach, reach),
        y_range=(0.5, max(expected.max(), 2.0)),
    )
