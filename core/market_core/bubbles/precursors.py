"""`logperiodic`: fit a log-periodic curve to a series, and say whether it looks like a bubble."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from market_core.base.arguments import public
from market_core.base.arrays import Floats
from market_core.base.errors import InputError, require_choice
from market_core.base.option_names import option
from market_core.base.results import Progress, Result
from market_core.bubbles.clock import date_writer
from market_core.bubbles.confidence import Confidence, confidence_along
from market_core.bubbles.curve import FORMS, Curve, Window
from market_core.bubbles.walk_forward import WalkForward, blind_experiment, walk_forward_settings
from market_core.presentation.chart import Plot
from market_core.presentation.presentable import Presentable, chosen_frame, columns_of
from market_core.presentation.summary import Summary
from market_core.prices.series import PriceSeries
from market_core.scenario.parameters import Parameter
from market_core.sources.options import PricesOnly
from market_core.sources.reading import Source, read_series
from market_core.stats.sufficiency import reason_too_short

CAUTION = (
    "This is a research tool. Blok's thesis found its forecasts unreliable: it warned of a crash "
    "on 30 of 63 days, and those days turned out like the rest (p = 0.24)."
)
_LEAST_POINTS = 30
_MOST_POINTS = 200_000
_CURVE_PARAMETERS = 7
_Z_95 = 1.96


@dataclass(frozen=True, repr=False)
class Precursor(Result, Presentable):
    """The result of `logperiodic`: the best curve, its critical time t_c, and the verdict."""

    series: PriceSeries = field(repr=False)
    curve: Curve = field(repr=False)
    form: str
    tc: float
    """In days since 1970 or, for undated data, in rows."""
    tc_date: str | None
    tc_low: float
    tc_high: float
    tc_low_date: str | None
    tc_high_date: str | None
    quality: float
    """The thesis's Q: the degrees of freedom over χ². Higher is a closer fit."""
    scaling_ratio: float
    """How many times shorter each oscillation is than the one before."""
    power_law_gain: float
    """The share of a plain power law's χ² that the oscillations remove."""
    at_bounds: bool
    conditions: dict[str, bool]
    is_bubble: bool
    walk_forward: WalkForward | None
    confidence: list[Confidence] | None
    caution: str
    power_law: Curve = field(repr=False)
    profile: tuple[Floats, Floats] = field(repr=False)
    """Days ahead, and the least χ² with t_c there."""

    def to_dict(self) -> dict[str, Any]:
        return self.series.to_dict() | self.curve.to_dict() | super().to_dict()

    @property
    def warnings(self) -> list[str]:
        return list(self.series.warnings)

    def to_pandas(self, name: str = "fit") -> Any:
        """A table as a pandas DataFrame: "fit", or any "confidence" or "forecasts"."""
        records = {
            "confidence": self.confidence,
            "forecasts": self.walk_forward and self.walk_forward.forecasts,
        }
        tables = {"fit": self._fit_table()} | {
            table: columns_of(rows) for table, rows in records.items() if rows
        }
        return chosen_frame(tables, name)

    def describe(self, full: bool) -> Summary:
        from market_core.bubbles.summary import describe_precursor

        return describe_precursor(self, full)

    def describe_plot(self) -> Plot:
        from market_core.bubbles.charts import plot_precursor

        return plot_precursor(self)

    def _fit_table(self) -> dict[str, Any]:
        return {
            "date" if self.series.is_dated else self.series.row_name: self.series.times,
            "price": self.series.values,
            "fitted": self.curve.fitted,
            "power_law": self.power_law.fitted,
        }

    def _in_brief(self) -> str:
        return f"{self.series.name}, {'the shape of a' if self.is_bubble else 'no'} bubble"


@public
def logperiodic(
    source: Source,
    /,
    *,
    form: str = "log-price",
    omega: float | None = None,
    walk_forward: bool = False,
    step: float | None = None,
    window: float | None = None,
    horizon: float | None = None,
    crash: float | None = None,
    confidence: bool = False,
    progress: Progress | None = None,
    **options: Any,
) -> Precursor:
    """Ask whether prices have the shape of a bubble, by fitting a log-periodic curve to them.

    The curve rises ever faster, with swings that quicken towards a critical time. This is a
    research tool: the thesis found its forecasts unreliable.

    Args:
        source: The prices, in any form that `read_prices` takes. It needs at least 30.
        form: "log-price" fits the logarithm of the price, and "thesis" the price itself.
        omega: The log-frequency of the swings, to hold it fixed instead of fitting it.
        walk_forward: Whether to refit step by step on the past alone, and score the alarms.
        step: The days between those fits. The default is 7.
        window: The most days of the past that each sees. The default is 730.
        horizon: The days ahead that an alarm covers. The default is 60.
        crash: The fall that counts as a crash, as a fraction. The default is 0.1.
        confidence: Whether to find, for each date, the share of windows that look like a bubble.
        progress: A function that is called with the dates done so far, and the dates in all.
        **options: The options of `read_prices`, such as `column`, `start`, `end` or `seed`.

    Returns:
        A `Precursor`. Its `is_bubble` is the verdict, and its `tc` the critical time.

    Examples:
        >>> import numpy as np
        >>> from market_core import logperiodic
        >>> left = 330 - np.arange(1, 301)  # the days left until a critical time on day 330
        >>> prices = np.exp(6 - left**0.5 * (0.05 + 0.003 * np.cos(8 * np.log(left))))
        >>> result = logperiodic(prices)
        >>> result.is_bubble, round(result.tc)
        (True, 330)
    """
    require_choice("form", form, FORMS)
    omega = None if omega is None else Parameter("omega", None, "", low=0.1, high=50).parse(omega)
    trial = walk_forward_settings(
        walk_forward, step=step, window=window, horizon=horizon, crash=crash
    )
    series = read_series(source, PricesOnly.of(options))
    days, prices = series.days, series.values
    if reason := reason_too_short(prices, _LEAST_POINTS, "prices"):
        raise InputError(
            f"{series.name} cannot be fitted: {reason}. Seven parameters need a longer, moving "
            "series."
        )
    if len(prices) > _MOST_POINTS:
        raise InputError(
            f"A fit takes at most {_MOST_POINTS:,} prices. Narrow them with "
            f"{option('start')} and {option('end')}."
        )

    date_at = date_writer(series)
    whole_series = Window(days, prices, form, omega)
    curve = whole_series.best_curve()
    power_law = Window(days, prices, form, terms=2).best_curve()
    profile = whole_series.profile(curve)
    tc = days[-1] + curve.days_ahead
    low, high = (days[-1] + ahead for ahead in _tc_interval(curve, prices, *profile))
    return Precursor(
        series=series,
        curve=curve,
        form=form,
        tc=tc,
        tc_date=date_at(tc),
        tc_low=low,
        tc_high=high,
        tc_low_date=date_at(low),
        tc_high_date=date_at(high),
        quality=(len(prices) - _CURVE_PARAMETERS) / curve.chi2 if curve.chi2 else math.inf,
        scaling_ratio=math.exp(2 * math.pi / curve.omega),
        power_law_gain=1 - curve.chi2 / power_law.chi2 if power_law.chi2 else math.nan,
        at_bounds=bool(curve.bounds_hit),
        conditions=curve.conditions,
        is_bubble=curve.is_bubble,
        walk_forward=blind_experiment(series, form, omega, trial, progress) if trial else None,
        confidence=confidence_along(series, form, omega, progress) if confidence else None,
        caution=CAUTION,
        power_law=power_law,
        profile=profile,
    )


def _tc_interval(curve: Curve, prices: Floats, aheads: Floats, chi2: Floats) -> tuple[float, float]:
    """Return the 95% interval of the days to t_c, from the likelihood profile.

    Autocorrelated residuals carry less information, so they count as fewer points.
    """
    residuals = np.log(prices / curve.fitted)
    autocorrelation = max(
        float(np.sum(residuals[1:] * residuals[:-1]) / (np.sum(residuals**2) or 1)), 0.0
    )
    independent = max(
        len(prices) * (1 - autocorrelation) / (1 + autocorrelation) - _CURVE_PARAMETERS, 1.0
    )
    distance = np.sqrt(independent * np.log((chi2 + 1e-300) / (curve.chi2 + 1e-300)))
    first, last = np.flatnonzero(distance <= _Z_95)[[0, -1]]

    def crossing(inside: int, outside: int) -> float:
        """Interpolate where the profile leaves the interval, between two of its points."""
        pair = [inside, min(max(outside, 0), len(aheads) - 1)]
        return float(np.interp(_Z_95, distance[pair], aheads[pair]))

    return crossing(first, first - 1), crossing(last, last + 1)
