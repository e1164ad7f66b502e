"""What the screen is told about the agents: never more than it can show."""

from dataclasses import dataclass, replace

import numpy as np

from market_core.base.arrays import Array, Floats, Table
from market_core.models.market import Market
from market_core.runs.timeline import Timeline
from market_core.stats.wealth import Group, gini, groups

_SORTS = ("wealth", "in_stock", "control", "id")
MOST_LISTED = 500
TREND_POINTS = 16
_DEPTH_POINTS = 161
_MOST_BINS = 16


@dataclass(frozen=True)
class Ordering:
    column: str = "wealth"
    """`id`, `wealth`, `in_stock` or `control`."""
    descending: bool = True

    def changed(self, choice: str | int) -> "Ordering":
        """By a column, or the one so many places on. Its own column reverses it."""
        if isinstance(choice, int):
            choice = _SORTS[(_SORTS.index(self.column) + choice) % len(_SORTS)]
        return Ordering(choice, not self.descending if choice == self.column else choice != "id")


@dataclass(frozen=True)
class Histogram:
    """The agents by their control parameter."""

    values: Floats
    counts: Floats
    mean: float


@dataclass(frozen=True)
class Census:
    ordering: Ordering
    listed: Table
    trends: Floats
    gini: float
    groups: list[Group]
    histogram: Histogram


@dataclass(frozen=True)
class Depth:
    """How many agents would buy, and how many sell, at prices around the last."""

    prices: Floats
    buyers: Floats
    sellers: Floats
    best_buy: float
    best_sell: float


@dataclass(frozen=True)
class Dossier:
    """One agent."""

    figures: dict[str, float]
    days: Floats
    relative_wealth: Floats
    fills: Table
    depth: Depth | None


def take_census(timeline: Timeline, ordering: Ordering) -> Census:
    market = timeline.market
    wealth = market.wealth()
    control = np.ascontiguousarray(market.column(market.scenario.declaration.control))
    rows = _first_rows(_sort_keys(market, ordering, slice(None)))
    trends = timeline.wealth_log.of(rows, TREND_POINTS)[1]
    summary = gini(wealth), groups(wealth, control), _histogram(market, control)
    return Census(ordering, market.agents(rows), trends, *summary)


def at_todays_price(census: Census, market: Market) -> Census:
    """A whole census can be slow, but the agents that it lists are read afresh for each frame."""
    ids = census.listed["id"]
    order = np.argsort(_sort_keys(market, census.ordering, ids), kind="stable")
    return replace(census, listed=market.agents(ids[order]), trends=census.trends[order])


def _sort_keys(market: Market, ordering: Ordering, rows: Array | slice) -> Floats:
    cash, shares = market.column("cash")[rows], market.column("shares")[rows]
    if ordering.column == "id":
        keys = market.ids(rows).astype(float)
    elif ordering.column == "in_stock":
        keys = shares / np.maximum(cash, 1e-300)
    elif ordering.column == "wealth":
        keys = market.wealth(rows)
    else:
        keys = market.column(market.scenario.declaration.control)[rows]
    return -keys if ordering.descending else keys


def _first_rows(keys: Floats) -> Array:
    """Ties go by id, so that equal agents do not shuffle from frame to frame."""
    last_key = np.sort(keys)[min(MOST_LISTED, len(keys)) - 1]
    ahead, tied = np.flatnonzero(keys < last_key), np.flatnonzero(keys == last_key)
    rows = np.concatenate([ahead, tied[: MOST_LISTED - len(ahead)]])
    return rows[np.argsort(keys[rows], kind="stable")]


def _histogram(market: Market, control: Floats) -> Histogram:
    spread = market.settings[market.scenario.declaration.control]
    values = np.unique(spread.values)
    if (spread.is_range and len(values) > 1) or len(values) > _MOST_BINS:
        edges = np.linspace(spread.low, spread.high, 13)
        values = (edges[:-1] + edges[1:]) / 2
    nearest = np.searchsorted((values[:-1] + values[1:]) / 2, control)
    return Histogram(
        values, np.bincount(nearest, minlength=len(values)).astype(float), float(control.mean())
    )


def open_dossier(timeline: Timeline, agent: int, depth: Depth | None) -> Dossier:
    market, row = timeline.market, np.array([agent])
    figures = {
        name: float(one[0]) for name, one in (market.agents(row) | market.limits(row)).items()
    }
    days, wealth = timeline.wealth_log.of(row, 128)
    return Dossier(figures, days, wealth[0], market.fills_of(agent), depth)


def market_depth(market: Market) -> Depth | None:
    limits = market.limits()
    if not limits:
        return None
    buy, sell = np.sort(limits["buy"]), np.sort(limits["sell"])
    typical = np.abs(
        np.log(np.array([buy[len(buy) // 10], sell[-1 - len(sell) // 10]]) / market.price)
    )
    reach = np.ceil(50 * typical.max() + 0.5) / 50
    prices = market.price * np.exp(np.linspace(-reach, reach, _DEPTH_POINTS))
    buyers, sellers = (
        len(buy) - np.searchsorted(buy, prices),
        np.searchsorted(sell, prices, "right"),
    )
    return Depth(
        prices, buyers.astype(float), sellers.astype(float), float(buy[-1]), float(sell[0])
    )
