"""A series that remembers the run that made it, if one did."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.errors import InputError
from market_core.prices.series import PriceSeries

if TYPE_CHECKING:
    from market_core.runs.running import Run


@dataclass(frozen=True)
class SourceSeries(PriceSeries):
    """A price series, with the run that made it if it was simulated.

    The times of a simulated series are its trading days, counted from 0.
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
