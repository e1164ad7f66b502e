"""A series that remembers the run that made it, if one did."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.errors import InputError, listed
from market_core.presentation.chart import Plot
from market_core.presentation.presentable import Presentable, data_frame
from market_core.presentation.summary import Summary
from market_core.prices.series import PriceSeries
from market_core.sources.charts import plot_series
from market_core.sources.summary import describe_series, extent

if TYPE_CHECKING:
    from market_core.runs.running import Run


@dataclass(frozen=True, repr=False)
class SourceSeries(PriceSeries, Presentable):
    """A price series, with the run that made it if it was simulated.

    The times of a simulated series are its trading days, counted from 0.

    Attributes:
        source: The file, folder or preset that it came from.
        name: The ticker or, failing that, the name of the file or of the column.
        column: The column that was read.
        values: The prices, oldest first.
        times: The date of each value or, for data without dates, the number of its row or day.
        skipped: How many of the file's rows were left out, for each reason.
        notes: What the reader worked out, such as the order of day and month.
        warnings: What may be wrong with the data, such as a split.
        run: The run that made the prices, or None if they were not simulated.
        kind: What the values are: "prices", "levels" or "returns".
    """

    run: "Run | None" = field(default=None, repr=False)
    kind: str = field(default="prices", repr=False)

    @property
    def steps(self) -> Floats:
        """Log returns of prices, differences of levels, or returns as they are."""
        if self.kind == "returns":
            return self.values
        return np.diff(np.log(self.values) if self.kind == "prices" else self.values)

    @property
    def row_name(self) -> str:
        return "day" if self.run else super().row_name

    @property
    def spacing(self) -> str:
        return "simulated days" if self.run else super().spacing

    @property
    def years(self) -> float:
        return float(np.ptp(self.days)) / self.rows_a_year if self.run else super().years

    @property
    def rows_a_year(self) -> float:
        return self.run.scenario.days_a_year if self.run else super().rows_a_year

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"seed": self.run.seed if self.run else None}

    def to_pandas(self) -> Any:
        """The values as a pandas DataFrame of one column, indexed by date, day or row."""
        index = "date" if self.is_dated else self.row_name
        return data_frame({index: self.times, self._value_name: self.values}, index)

    def describe(self, full: bool) -> Summary:
        return describe_series(self, self._value_name, full)

    def describe_plot(self) -> Plot:
        return plot_series(self, self._value_name)

    def _in_brief(self) -> str:
        return f"{listed([self.name])}, {extent(self, self._value_name)}"

    @property
    def _value_name(self) -> str:
        return self.kind.removesuffix("s")


def source_series(series: PriceSeries) -> SourceSeries:
    """Any price series as a `SourceSeries`."""
    return series if isinstance(series, SourceSeries) else SourceSeries(**vars(series))


def closing_prices(run: "Run", column: str = "price") -> SourceSeries:
    """A run's daily closes as a series. `column` picks one stock in a market of several."""
    days, scenario = run.table("days"), run.scenario
    if not len(days["day"]):
        raise InputError("The run has no days yet.")
    agents = scenario.settings.get("agents")
    crowd = f"{agents:,} agents and " if agents else ""
    stopped = f"the run stopped on day {run.days:,} of {scenario['days']:,}."
    changes = [change.in_words() for change in run.code_changes]
    return SourceSeries(
        source=str(run.folder or scenario.name),
        name=scenario.name if column == "price" else column,
        column=column,
        values=days[column],
        times=days["day"],
        notes=[f"{scenario.model.upper()} with {crowd}seed {run.seed}"],
        warnings=changes if run.complete else [stopped, *changes],
        run=run,
    )
