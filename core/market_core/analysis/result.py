"""`Analysis`: all that `analyze` finds in one series."""

from dataclasses import dataclass, field
from typing import Any

from market_core.base.arrays import Floats
from market_core.base.results import Result, plain
from market_core.presentation.chart import Plot
from market_core.presentation.presentable import Presentable, data_frame
from market_core.presentation.summary import Summary
from market_core.presentation.wording import counted
from market_core.sources.series import SourceSeries
from market_core.stats.asymmetry import Asymmetry
from market_core.stats.hurst import Hurst
from market_core.stats.moments import Autocorrelation, Moments
from market_core.stats.nine_moments import Moment
from market_core.stats.performance import Performance
from market_core.stats.sampling import Waits
from market_core.stats.stylized_facts import Facts
from market_core.stats.table import figures_in
from market_core.stats.tails import Tails
from market_core.stats.wealth import Wealth


@dataclass(frozen=True)
class Sampling(Result):
    """How the returns were taken from the series."""

    description: str
    samples_a_year: float
    kurtosis_inflation: float
    """The excess kurtosis that Gaussian steps would show, sampled in this way."""


@dataclass(frozen=True, repr=False)
class Analysis(Result, Presentable):
    """All that `analyze` found in one series. docs/analysis.md defines each figure."""

    series: SourceSeries = field(repr=False)
    kind: str
    sampling: Sampling
    returns: Moments
    annual_mean: float
    annual_std: float
    performance: Performance | None
    """Of prices or compounded returns, row by row however the rest is sampled."""
    autocorrelation: dict[str, Autocorrelation]
    hurst: dict[str, Hurst]
    """Of `returns` and of `volatility`."""
    other_hursts: list[dict[str, Hurst]]
    """By the remaining methods, when `all` were asked for."""
    tails: Tails
    asymmetry: Asymmetry
    waits: Waits | None
    wealth: Wealth | None
    facts: Facts
    thesis_facts: Facts
    nine_moments: list[Moment] | None
    """Beside the S&P 500's, if the steps are enough daily log returns."""
    warnings: list[str]
    steps: Floats = field(repr=False)
    """The sampled returns themselves."""
    statistics: dict[str, Any] = field(default_factory=dict, repr=False)
    """The results of the table of statistics. Each is also an attribute, and a key in JSON."""

    def __getattr__(self, name: str) -> Any:
        """Find a result of the table that has no field above."""
        try:
            return vars(self)["statistics"][name]
        except KeyError:
            raise AttributeError(f"'Analysis' object has no attribute {name!r}") from None

    def to_dict(self) -> dict[str, Any]:
        return self.series.to_dict() | dict(plain(super().to_dict() | self.statistics))

    def to_pandas(self) -> Any:
        """A pandas DataFrame with a row for each main statistic: its value, and what it means."""
        figures = figures_in(self.statistics)
        columns = {
            "statistic": [each.name for each in figures],
            "value": list(figures.values()),
            "name": [each.plain_name for each in figures],
            "meaning": [f"{each.technical_name}. {each.meaning}" for each in figures],
        }
        return data_frame(columns, index="statistic")

    def describe(self, full: bool) -> Summary:
        from market_core.analysis.summary import describe_analysis

        return describe_analysis(self, full)

    def describe_plot(self) -> Plot:
        from market_core.analysis.charts import plot_analysis

        return plot_analysis(self)

    def _in_brief(self) -> str:
        verdicts = ", ".join(f"{name} {fact.word}" for name, fact in self.facts.named().items())
        return f"{self.series.name}, {counted(len(self.steps), 'return')}; {verdicts}"
