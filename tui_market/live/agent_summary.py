"""A summary of the agents for the screen, which stays small however many there are."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from market_core.base.arrays import Array, Floats, Table
from market_core.models.market import Market
from market_core.runs.playback import Playback
from market_core.runs.timeline import Timeline
from market_core.scenario.distributions import Distribution
from market_core.scenario.titles import control_name
from market_core.stats.wealth import gini

_SORTS = ("gain", "wealth", "in_stock", "control", "id")
_LISTED_AT_EACH_END = 250
_MOST_BINS = 16
_MOST_GROUPS = 5


@dataclass(frozen=True)
class Ordering:
    """How the table of agents is sorted."""

    column: str = _SORTS[0]
    descending: bool = True

    def changed(self, choice: str | int) -> "Ordering":
        """Sort by a named column, or the one so many places on. The same column reverses it."""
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
class Groups:
    """Each group's share of all wealth, on some days up to today."""

    labels: list[str]
    days: Floats
    shares: Floats


@dataclass(frozen=True)
class AgentSummary:
    """The agents worth listing, and figures on all of them."""

    ordering: Ordering
    listed: Table
    """The agents at both ends of the order. `gain` is the change in own wealth since day 0."""
    gini: float
    richest_tenth: float
    """Their share of all wealth."""
    groups: Groups
    histogram: Histogram


@dataclass(frozen=True)
class AgentDetails:
    """One agent's figures, wealth over time and latest trades."""

    figures: dict[str, float]
    days: Floats
    relative_wealth: Floats
    fills: Table


def summarise_agents(timeline: Timeline, ordering: Ordering) -> AgentSummary:
    """Go through all agents. The list has only ids until `at_todays_price` fills it in."""
    market = timeline.market
    wealth, spread = market.wealth(), market.settings[market.scenario.declaration.control]
    control = np.ascontiguousarray(market.column(market.scenario.declaration.control))
    rows = _rows_at_both_ends(_sort_keys(timeline, ordering, slice(None)))
    groups = _groups(timeline, wealth, control, spread)
    histogram = _histogram(spread, control)
    return AgentSummary(
        ordering, {"id": rows}, gini(wealth), _richest_tenth(wealth), groups, histogram
    )


def _richest_tenth(wealth: Floats) -> float:
    """The share of all wealth that the richest tenth own. The last of them may count in part."""
    whole, part = divmod(len(wealth), 10)
    richest = np.partition(wealth, -whole - 1)[-whole - 1 :]
    return float((richest[1:].sum() + richest[0] * part / 10) / wealth.sum())


def at_todays_price(summary: AgentSummary, timeline: Timeline) -> AgentSummary:
    """Read the listed agents afresh, which is quick enough to do for each frame."""
    ids = summary.listed["id"]
    order = np.argsort(_sort_keys(timeline, summary.ordering, ids), kind="stable")
    listed = timeline.market.agents(ids[order])
    first_wealth = (
        timeline.wealth_log.first[ids[order]].astype(float) * timeline.wealth_log.first_mean
    )
    if isinstance(timeline.market, Playback):  # only the last day's agents were stored
        first_wealth[:] = np.nan
    return replace(summary, listed=listed | {"gain": listed["wealth"] / first_wealth - 1})


def _sort_keys(timeline: Timeline, ordering: Ordering, rows: Array | slice) -> Floats:
    market: Market = timeline.market
    if ordering.column == "id":
        keys = market.ids(rows).astype(float)
    elif ordering.column == "in_stock":
        keys = market.column("shares")[rows] / np.maximum(market.column("cash")[rows], 1e-300)
    elif ordering.column == "wealth":
        keys = market.wealth(rows)
    elif ordering.column == "gain":
        keys = market.wealth(rows) / timeline.wealth_log.first[rows]
    else:
        keys = market.column(market.scenario.declaration.control)[rows]
    return -keys if ordering.descending else keys


def _rows_at_both_ends(keys: Floats) -> Array:
    """The rows with the least and greatest keys. Ties go by id, so that rows do not shuffle."""
    if len(keys) <= 2 * _LISTED_AT_EACH_END:
        return np.arange(len(keys))
    low, high = np.sort(keys)[[_LISTED_AT_EACH_END - 1, -_LISTED_AT_EACH_END]]
    first = np.append(np.flatnonzero(keys < low), np.flatnonzero(keys == low))
    last = np.append(np.flatnonzero(keys == high), np.flatnonzero(keys > high))
    return np.union1d(first[:_LISTED_AT_EACH_END], last[-_LISTED_AT_EACH_END:])


def _groups(timeline: Timeline, wealth: Floats, control: Floats, spread: Distribution) -> Groups:
    """Group the agents by the control parameter or, if all share it, by today's wealth."""
    model, values = timeline.scenario.declaration, np.unique(spread.values)
    name, thirds = control_name(model), None
    if len(values) == 1:
        edges = np.quantile(wealth[:: len(wealth) // 3000 + 1], [1 / 3, 2 / 3])
        labels = ["poorest third", "middle third", "richest third"]
        thirds = edges.searchsorted(wealth)
    elif spread.is_list and len(values) <= _MOST_GROUPS:
        edges, labels = (values[:-1] + values[1:]) / 2, [f"{name} {each:.3g}" for each in values]
    else:
        bounds = np.linspace(spread.low, spread.high, 4)
        edges, labels = bounds[1:-1], [f"{name} {a:.2g}..{b:.2g}" for a, b in pairwise(bounds)]
    samples = [*timeline.wealth_log.picked(40), (timeline.market.time, wealth, control)]
    sums = np.array(
        [
            np.bincount(edges.searchsorted(then) if thirds is None else thirds, held, len(labels))
            for _, held, then in samples
        ]
    )
    days = np.array([day for day, _, _ in samples], float)
    return Groups(labels, days, (sums / sums.sum(axis=1, keepdims=True)).T)


def _histogram(spread: Distribution, control: Floats) -> Histogram:
    values = np.unique(spread.values)
    low, high = min(spread.low, control.min()), max(spread.high, control.max())
    has_strayed = (low, high) != (spread.low, spread.high)
    if (spread.is_range and len(values) > 1) or len(values) > _MOST_BINS or has_strayed:
        edges = np.linspace(low, high, 13)
        values = (edges[:-1] + edges[1:]) / 2
    nearest = np.searchsorted((values[:-1] + values[1:]) / 2, control)
    counts = np.bincount(nearest, minlength=len(values)).astype(float)
    return Histogram(values, counts, float(control.mean()))


def describe_agent(timeline: Timeline, agent: int) -> AgentDetails:
    market, row = timeline.market, np.array([agent])
    figures = {
        name: float(one[0]) for name, one in (market.agents(row) | market.limits(row)).items()
    }
    days, wealth = timeline.wealth_log.of(row, 128)
    return AgentDetails(figures, days, wealth[0], market.fills_of(agent))
