"""The result of `calibrate`, and its parts."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from market_core.base.arrays import Floats
from market_core.base.errors import require_choice
from market_core.base.results import Result, plain
from market_core.calibration.verdict import Verdict
from market_core.presentation.chart import Plot
from market_core.presentation.presentable import Presentable, columns_of, data_frame
from market_core.presentation.summary import Summary
from market_core.scenario.scenario import Scenario
from market_core.sources.series import SourceSeries
from market_core.stats.nine_moments import Moment


@dataclass(frozen=True)
class FittedMoment(Result):
    """One of the ten statistics, in the data and in the fitted market."""

    name: str
    data: float
    low: float
    high: float
    """With `low`, the data's 95% interval."""
    model: float
    """The median of fresh runs."""
    inside: bool

    def as_moment(self) -> Moment:
        """The model's value against the data's interval, in the form that `analyze` draws."""
        return Moment(self.name, self.model, self.low, self.high, self.inside)


@dataclass(frozen=True)
class FittedParameter(Result):
    """A fitted parameter, and the range in which it falls in 90% of fits to resampled data."""

    name: str
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Growth(Result):
    """How fast the data grew, which the fitted market does not copy."""

    value: float
    """For a year: 0.07 is 7%."""
    error: float
    """The standard error of ln(1 + value), which is what `fis --growth-error` takes."""


@dataclass(frozen=True, repr=False)
class Calibration(Result, Presentable):
    """The result of `calibrate`: the fitted scenario, and how well it matches the data.

    Attributes:
        series: The prices that were fitted.
        scenario: The fitted market, which `run`, `fis` and `backtest` take.
        seed: The seed of the search.
        moments: Nine statistics of the returns, each in the data and in the model.
        inside: How many of those nine the model matches.
        leverage: The tenth statistic, which is negative if falls make the market wilder.
        verdict: Whether the fit is good, and whether a simpler account does as well.
        growth: The data's yearly growth, which the fitted market does not copy.
        parameters: The fitted values, each with the range that the data allow.
        lacks: The `growth` a year and the `skew`, in the `data` and in the `model`.
        trials: How many settings the search tried.
        checks: How many fresh runs measured the fitted market.
        complete: False after Ctrl-C, when the fit is only the best so far.
        out: The file that holds the scenario, if one was written.
        warnings: Anything doubtful about the data or the search.
    """

    series: SourceSeries = field(repr=False)
    scenario: Scenario
    seed: int
    moments: list[FittedMoment]
    inside: int
    leverage: FittedMoment
    verdict: Verdict
    growth: Growth
    parameters: list[FittedParameter]
    lacks: dict[str, dict[str, float]]
    trials: int
    checks: int
    complete: bool
    out: Path | None
    warnings: list[str]
    changes: dict[str, Any] = field(repr=False)
    """The settings in which it differs from the default market."""
    sample: Floats = field(repr=False)
    """The log returns of the first fresh run."""
    reading: dict[str, Any] = field(default_factory=dict, repr=False)
    """The options with which the prices were read."""

    @property
    def statistics(self) -> list[FittedMoment]:
        """All ten statistics: the nine moments, and then the leverage."""
        return [*self.moments, self.leverage]

    @property
    def matched(self) -> int:
        """How many of the ten the model matches."""
        return sum(each.inside for each in self.statistics)

    def to_pandas(self, name: str = "statistics") -> Any:
        """Make a pandas DataFrame of the ten "statistics", or of the fitted "parameters"."""
        require_choice("table", name, ("statistics", "parameters"))
        return data_frame(columns_of(getattr(self, name)), index="name")

    def describe(self, full: bool) -> Summary:
        from market_core.calibration.summary import describe_calibration

        return describe_calibration(self, full)

    def describe_plot(self) -> Plot:
        from market_core.calibration.charts import plot_calibration

        return plot_calibration(self)

    def _in_brief(self) -> str:
        words = self.verdict.in_words.lower()
        return f"{self.series.name}, {words}, matches {self.matched} of 10 statistics"

    def to_dict(self) -> dict[str, Any]:
        own = super().to_dict() | {"scenario": plain(self.scenario.to_dict())}
        return self.series.to_dict() | own
