"""`Comparison`: the result of `fis`."""

from dataclasses import dataclass, field
from typing import Any

from market_core.backtesting.alternatives import CalendarOutcome, FrictionOutcome
from market_core.backtesting.backtest import Backtest, Outcome
from market_core.backtesting.calendar import Calendar
from market_core.backtesting.export import ledger_table
from market_core.backtesting.future_results import Futures
from market_core.base.arrays import Floats, Table
from market_core.base.results import Result
from market_core.presentation.chart import Plot
from market_core.presentation.presentable import Presentable, chosen_frame
from market_core.presentation.summary import Summary
from market_core.presentation.wording import counted, number
from market_core.prices.series import PriceSeries
from market_core.stats.moments import Moments


@dataclass(frozen=True)
class Asset(Result):
    """One asset of a backtest: its prices, target weight, log returns and final holding."""

    series: PriceSeries
    weight: float
    returns: Moments
    final_shares: float


@dataclass(frozen=True, repr=False)
class Comparison(Result, Presentable):
    """The result of `fis`: rebalancing (`fis`) beside buy-and-hold (`hold`) and any benchmark."""

    capital: float
    deposit: float
    interest: float
    friction: float | str
    rebalance: str
    risk_free: float
    min_friction: float
    """The highest break-even friction of any asset, at the wealth after the first purchases."""
    first_date: str | None
    last_date: str | None
    calendar: Calendar
    fis: Outcome
    hold: Outcome
    benchmark: Outcome | None
    days_ahead: int
    days_behind: int
    assets: dict[str, Asset]
    cash_weight: float
    final_cash: float
    frictions: list[FrictionOutcome]
    calendars: list[CalendarOutcome]
    """Empty for undated prices, unless a calendar rule was asked for."""
    warnings: list[str]
    closes: PriceSeries = field(repr=False)
    """The strategy's value at each close."""
    path: Backtest = field(repr=False)
    lead: Floats = field(repr=False)
    """The time-weighted lead over holding at each close, for as long as both have money."""
    replicates: Futures | None = None

    def ledger(self) -> Table:
        """Every change of holdings. `shares` is signed, and `cash` is the balance after it."""
        return ledger_table(self.path, self.calendar, list(self.assets))

    def daily_values(self) -> Table:
        """The value of each way to invest at each close, and the strategy's cash."""
        table = {
            "date": self.calendar.times,
            "fis": self.fis.values,
            "hold": self.hold.values,
            "cash": self.path.cash,
        }
        if self.deposit:
            table["deposit"] = self.path.deposits
        return table | ({"benchmark": self.benchmark.values} if self.benchmark else {})

    def tables(self) -> dict[str, Table]:
        """The tables that `--out` writes, by the name of their file."""
        tables = {"ledger": self.ledger(), "values": self.daily_values()}
        return tables | ({"futures": self.replicates.table()} if self.replicates else {})

    def to_pandas(self, name: str = "values") -> Any:
        """One of the `tables` as a pandas DataFrame: "values", "ledger" or any "futures"."""
        return chosen_frame(self.tables(), name)

    def describe(self, full: bool) -> Summary:
        from market_core.backtesting.reports.rebalancing import describe_comparison

        return describe_comparison(self, full)

    def describe_plot(self) -> Plot:
        from market_core.backtesting.reports.rebalancing import plot_comparison

        return plot_comparison(self)

    def _in_brief(self) -> str:
        rebalanced, held = number(self.fis.final_value), number(self.hold.final_value)
        return f"{counted(len(self.assets), 'asset')}; rebalanced {rebalanced}, held {held}"
