"""The charts of a market that both the live view and the reports show."""

from collections.abc import Iterable
from itertools import cycle, pairwise

import numpy as np

from market_core.base.arrays import Table
from market_core.presentation.chart import SERIES_INKS, Chart, Ink, Mark, Series
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario

_NEWS_LINE_GAP = 0.3  # of the range of the prices shown


def price_chart(
    days: Table, scenario: Scenario, x_range: tuple[float, float] | None = None
) -> Chart:
    """Chart the price, volume and events from a `History`'s days, each close at its day's end."""
    closes = days["day"] + 1
    price = Series(closes, days["price"], "price", low=days["low"], high=days["high"])
    stocks = [
        Series(closes, days[name], name.replace("price_", "stock "), ink, "dotted")
        for name, ink in zip(scenario.declaration.stocks(scenario.settings), cycle(SERIES_INKS[1:]))
        if name in days
    ]
    first, last = x_range or (0, closes.max(initial=0))
    return Chart(
        "Price",
        [*news_implied_prices(days, scenario), *reversed(stocks), price],
        x_label="day",
        log_y=True,
        x_range=(first, last),
        marks=event_marks(scenario.events, first, last),
        volume=Series(closes, days["volume"], ink=Ink.FAINT) if days["volume"].any() else None,
        wide=True,
    )


def news_implied_prices(days: Table, scenario: Scenario) -> list[Series]:
    """Draw the price that the news alone implies, where the model has a formula for it.

    There is a line for each stretch between changes of the rules. The formula gives no level, so
    the line is drawn below the price, which would otherwise hide it.
    """
    if len(days["day"]) < 3 or not np.ptp(days["news"]):
        return []
    log_price = np.log(days["price"])
    lines: list[Series] = []
    changes = [event.day for event in scenario.events if event.changes_rules]
    edges = sorted({0, *np.searchsorted(days["day"], changes).tolist(), len(log_price)})
    for start, stop in pairwise(edges):
        rows = slice(start, stop)
        slope = scenario.declaration.news_slope(scenario.settings_on(days["day"][start]))
        if slope and stop - start > 2:
            implied = np.clip(slope * (days["news"][rows] - days["news"][rows].mean()), -100, 100)
            implied += log_price[rows].mean() - _NEWS_LINE_GAP * np.ptp(log_price)
            label = "" if lines else "implied by the news, drawn lower"
            lines.append(Series(days["day"][rows] + 1, np.exp(implied), label, Ink.MUTED, "dotted"))
    return lines


def event_marks(events: Iterable[Event], first_day: float, last_day: float) -> list[Mark]:
    """Mark the events between two days that affect the market or have a caption."""
    return [
        event_mark(event)
        for event in events
        if first_day <= event.day <= last_day and (event.affects_agents or event.caption)
    ]


def event_mark(event: Event) -> Mark:
    """Mark news with ▲ or ▼, a change of rules with ◆, and anything else with a dot."""
    if event.news and not event.changes_rules:
        return Mark(event.day, "▲", Ink.UP) if event.news > 0 else Mark(event.day, "▼", Ink.DOWN)
    return Mark(event.day, "◆" if event.changes_rules else "·")
