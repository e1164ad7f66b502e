"""What many futures showed: how each way to invest did, and what the futures assumed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Array, Floats, Table
from market_core.base.results import Result

_NINE_IN_TEN = (0.05, 0.5, 0.95)


@dataclass(frozen=True)
class Spread(Result):
    """How one figure varies over the futures: its 5th, 50th and 95th percentiles."""

    low: float
    median: float
    high: float
    values: Floats = field(repr=False)

    @classmethod
    def of(cls, values: Floats) -> "Spread":
        known = values[np.isfinite(values)]
        points = np.quantile(known, _NINE_IN_TEN).tolist() if len(known) else [math.nan] * 3
        return cls(points[0], points[1], points[2], values)


@dataclass(frozen=True)
class Outcomes(Result):
    """The performance of one way to invest, over all the futures."""

    final_value: Spread
    max_drawdown: Spread
    sharpe: Spread
    sortino: Spread
    commissions: Spread

    def columns(self, name: str) -> Table:
        """A column for each figure, with a row for each future."""
        return {f"{name}_{figure}": spread.values for figure, spread in vars(self).items()}


class Fan(NamedTuple):
    """The 5th, 50th and 95th percentiles of a portfolio's value, at some of the rows."""

    rows: Array
    low: Floats
    median: Floats
    high: Floats

    @classmethod
    def of(cls, rows: Array, values: Floats) -> "Fan":
        """Summarise values that are given by future and row."""
        return cls(rows, *np.quantile(values, _NINE_IN_TEN, axis=0))


@dataclass(frozen=True)
class Replicates(Result):
    """How one way to invest did against holding, over all the futures."""

    count: int
    wins: int
    """In how many of them it ended ahead of holding."""
    win_rate: float
    win_rate_low: float
    win_rate_high: float
    """With `win_rate_low`, a 95% interval of the chance of a win."""
    ratio: Spread
    """Of the final values, its own over holding's."""
    outcomes: Outcomes
    ran_out: int
    """In how many of them withdrawals used up the money."""
    fan: Fan = field(repr=False)


@dataclass(frozen=True)
class Assumptions(Result):
    """How the futures were made."""

    method: str
    """Either "simulated" or "resampled"."""
    rows: int
    spacing: str
    days_a_year: int
    """The rows in a year."""
    block_rows: int | None
    markets: int
    """How many independent markets were simulated for each future."""
    growth: float
    keeps_past_growth: bool
    growth_error: float
    """The standard deviation of the yearly log growth that each future drew."""
    seed: int


@dataclass(frozen=True)
class Impact(Result):
    """The change in a strategy's final value that its own trading causes, with a 95% interval."""

    value: float
    low: float
    high: float
    ratios: Floats = field(repr=False)
    """For each future, the final value in the market that reacts over that in the one without."""

    @classmethod
    def of(cls, ratios: Floats) -> "Impact":
        """Take the geometric mean, with Student's interval on the logarithms."""
        from scipy.special import stdtrit

        logs, count = np.log(ratios), len(ratios)
        mean, reach = logs.mean(), math.nan
        if count > 1:
            reach = stdtrit(count - 1, 0.975) * logs.std(ddof=1) / math.sqrt(count)
        with np.errstate(over="ignore"):
            value, low, high = np.expm1([mean, mean - reach, mean + reach]).tolist()
        return cls(value, low, high, ratios)


@dataclass(frozen=True)
class Stake(Result):
    """The money with which a strategy enters the market."""

    size: float
    """In units of the average agent's first wealth."""
    cash: float
    agents: int


class ManyFutures(NamedTuple):
    """Holding and its rivals, all tried on the same futures."""

    assumptions: Assumptions
    hold: Replicates
    rivals: dict[str, Replicates]
    stake: Stake | None = None
    impacts: Mapping[str, Impact] = {}

    def table(self) -> Table:
        """A row for each future."""
        table: Table = {}
        for name, each in [*self.rivals.items(), ("hold", self.hold)]:
            table |= each.outcomes.columns(name)
        return table | {f"{name}_impact": each.ratios - 1 for name, each in self.impacts.items()}


@dataclass(frozen=True)
class Futures(Result):
    """The result of `fis --replicates`: how often rebalancing beat holding, and by how much."""

    count: int
    fis_wins: int
    """In how many of them rebalancing ended ahead."""
    win_rate: float
    ratio: Spread
    """Of the final values, rebalanced over held."""
    fis: Outcomes
    hold: Outcomes
    growth: float
    seed: int
    growth_error: float
    days_a_year: int
    win_rate_low: float
    win_rate_high: float
    ran_out: dict[str, int]
    assumptions: Assumptions
    tried: ManyFutures = field(repr=False)

    @classmethod
    def of(cls, tried: ManyFutures) -> "Futures":
        own, assumed = tried.rivals["fis"], tried.assumptions
        return cls(
            count=own.count,
            fis_wins=own.wins,
            win_rate=own.win_rate,
            ratio=own.ratio,
            fis=own.outcomes,
            hold=tried.hold.outcomes,
            growth=assumed.growth,
            seed=assumed.seed,
            growth_error=assumed.growth_error,
            days_a_year=assumed.days_a_year,
            win_rate_low=own.win_rate_low,
            win_rate_high=own.win_rate_high,
            ran_out={"fis": own.ran_out, "hold": tried.hold.ran_out},
            assumptions=assumed,
            tried=tried,
        )

    def table(self) -> Table:
        """A row for each future."""
        return self.tried.table()


def wilson_interval(wins: int, count: int) -> tuple[float, float]:
    """Wilson's 95% interval of a chance. Unlike the usual margin, it holds near 0 and 1."""
    z = NormalDist().inv_cdf(0.975)
    centre = (wins + z**2 / 2) / (count + z**2)
    reach = z * math.sqrt(wins * (count - wins) / count + z**2 / 4) / (count + z**2)
    return (centre - reach if wins else 0.0), (centre + reach if wins < count else 1.0)
