"""`Contest`: the result of `backtest`."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from market_core.backtesting.backtest import Backtest
from market_core.backtesting.calendar import Calendar
from market_core.backtesting.export import ledger_table
from market_core.backtesting.future_results import (
    Assumptions,
    Impact,
    ManyFutures,
    Replicates,
    Stake,
)
from market_core.base.arrays import Floats, Table
from market_core.base.results import Result
from market_core.presentation.chart import Plot
from market_core.presentation.presentable import Presentable, chosen_frame
from market_core.presentation.summary import Summary
from market_core.presentation.wording import number
from market_core.prices.series import PriceSeries


@dataclass(frozen=True)
class Standing(Result):
    """How one strategy did, or holding. Growth, Sharpe's ratio and the fall are time-weighted."""

    name: str
    final_value: float
    growth: float
    sharpe: float
    max_drawdown: float
    trades: int
    commissions: float
    luck: float
    """How often chance alone leads holding by as much. It ignores how many were tried."""
    deposited: float
    """All deposits, less all withdrawals."""
    ran_out: str | int | None
    """The date, or else the day or row, on which withdrawals used up the money."""
    path: Backtest = field(repr=False)
    replicates: Replicates | None = None
    impact: Impact | None = None

    @property
    def values(self) -> Floats:
        """Its value at each close."""
        return self.path.values

    @property
    def merit(self) -> tuple[float, float]:
        """Its rank: by final value, or among those whose money ran out, by what they paid out."""
        paid_out = math.inf if self.ran_out is None else -self.deposited
        return round(paid_out, 6), round(self.final_value, 6)


@dataclass(frozen=True, repr=False)
class Contest(Result, Presentable):
    """The result of `backtest`: the strategies, best first, beside buy-and-hold."""

    strategies: list[Standing]
    hold: Standing
    winners: list[str]
    """The strategies whose `luck` is under `luck_needed`."""
    luck_needed: float
    """0.05, divided by the number of strategies."""
    capital: float
    deposit: float
    interest: float
    delay: int
    risk_free: float
    first_date: str | None
    last_date: str | None
    calendar: Calendar
    assets: dict[str, PriceSeries]
    warnings: list[str]
    closes: PriceSeries = field(repr=False)
    """The timeline of the backtest."""
    futures: Assumptions | None = None
    stake: Stake | None = None
    tried: ManyFutures | None = field(default=None, repr=False)

    def with_futures(self, tried: ManyFutures) -> "Contest":
        """A copy in which each standing also says how it did in these futures."""
        strategies = [
            replace(each, replicates=tried.rivals[each.name], impact=tried.impacts.get(each.name))
            for each in self.strategies
        ]
        return replace(
            self,
            strategies=strategies,
            hold=replace(self.hold, replicates=tried.hold),
            futures=tried.assumptions,
            stake=tried.stake,
            tried=tried,
        )

    def ledger(self) -> Table:
        """Every trade of each strategy, and of holding."""
        everyone = [*self.strategies, self.hold]
        tables = [ledger_table(each.path, self.calendar, list(self.assets)) for each in everyone]
        names = np.repeat([each.name for each in everyone], [len(each["date"]) for each in tables])
        columns = {key: np.concatenate([each[key] for each in tables]) for key in tables[0]}
        return {"strategy": names} | columns

    def daily_values(self) -> Table:
        """The value of each strategy, and of holding, at each close."""
        values = {each.name: each.values for each in (*self.strategies, self.hold)}
        return {"date": self.calendar.times} | values

    def tables(self) -> dict[str, Table]:
        """The tables that `--out` writes, by the name of their file."""
        tables = {"ledger": self.ledger(), "values": self.daily_values()}
        return tables | ({"futures": self.tried.table()} if self.tried else {})

    def to_pandas(self, name: str = "values") -> Any:
        """One of the `tables` as a pandas DataFrame: "values", "ledger" or any "futures"."""
        return chosen_frame(self.tables(), name)

    def describe(self, full: bool) -> Summary:
        from market_core.backtesting.reports.strategies import describe_contest

        return describe_contest(self, full)

    def describe_plot(self) -> Plot:
        from market_core.backtesting.reports.strategies import plot_contest

        return plot_contest(self)

    def _in_brief(self) -> str:
        best, held = self.strategies[0], number(self.hold.final_value)
        rank = f" (best of {len(self.strategies):,})" if len(self.strategies) > 1 else ""
        return f"{best.name} {number(best.final_value)}{rank}, holding {held}"
