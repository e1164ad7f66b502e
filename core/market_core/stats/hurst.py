"""The Hurst exponent H, with a 95% interval and a control on shuffled data.

H is 0.5 for a random walk, higher for a series that trends, and lower for one that reverses.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial

import numpy as np

from market_core.base.arguments import public
from market_core.base.arrays import Floats, Steps
from market_core.base.errors import InputError, require_choice
from market_core.base.results import Result
from market_core.base.seeds import stream
from market_core.presentation.chart import Plot
from market_core.presentation.presentable import Presentable
from market_core.presentation.summary import Summary
from market_core.stats import fluctuation
from market_core.stats.fluctuation import Curve
from market_core.stats.memory import Crossover, correlations, crossover
from market_core.stats.spectrum import spectral_fluctuation
from market_core.stats.sufficiency import reason_too_short, standardised
from market_core.stats.synthesis import exact_fgn
from market_core.stats.whittle import whittle

METHODS = {
    "dispersional": "dispersional analysis",
    "swv": "scaled window variance",
    "rs": "rescaled range (R/S)",
    "whittle": "Whittle's estimator",
    "dfa": "detrended fluctuation analysis",
    "spectral": "the slope of the power spectrum",
}
LEAST_FOR_HURST = 128

_SHUFFLES = 5
_POSSIBLE_EXPONENTS = (0.011, 0.989)  # just inside the bounds at which Whittle's search stops
_WALK_CORRELATION = 0.9  # of neighbours; noise has as much only above H = 0.96
_TRIAL_EXPONENTS = np.array([0.01, 0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 0.99])
_TRIALS = 300
_LONGEST_TRIAL = 2048


@dataclass(frozen=True, repr=False)
class Hurst(Result, Presentable):
    """An estimate of the Hurst exponent. If none could be made, `reason` says why."""

    method: str
    value: float = math.nan
    low: float = math.nan
    high: float = math.nan
    """With `low`, a 95% interval. It allows for the method's bias, so it can be lopsided."""
    shuffled: float = math.nan
    """The mean estimate for the same values in random orders: what no memory looks like."""
    crossover: Crossover = field(default_factory=Crossover)
    reason: str = ""
    misfit: str = ""
    """`wanders` or `cancels` if the values are not noise with an H from 0 to 1, as all the methods
    assume. There is then no interval."""
    curve: Curve | None = field(default=None, repr=False)

    def describe(self, full: bool) -> Summary:
        from market_core.stats.summary import describe_hurst

        return describe_hurst(self)

    def describe_plot(self) -> Plot:
        from market_core.stats.charts import scaling_chart

        chart = scaling_chart({"steps": self})
        return Plot(f"The Hurst exponent, by {METHODS[self.method]}", [chart] if chart else [])

    def _in_brief(self) -> str:
        interval = self.misfit or f"95%: {self.low:.2f} to {self.high:.2f}"
        return self.reason or f"{self.value:z.2f} ({interval}), method {self.method}"


@public
def hurst(steps: Steps, method: str = "dispersional", detrend: str = "auto") -> Hurst:
    """Estimate the Hurst exponent: 0.5 for coin tosses, more for trends, less for reversals.

    Args:
        steps: The changes of a series, such as returns, and not its levels. It needs 128.
        method: "dispersional", "swv", "rs", "whittle", "dfa" or "spectral". `docs/analysis.md`
            compares them.
        detrend: How "swv" removes trends: "auto", "none", "bridge" or "linear".

    Returns:
        A `Hurst`, with the `value` and its 95% interval from `low` to `high`. If the steps allow
        no estimate, these are NaN, and `reason` says why.

    Examples:
        >>> from market_core import hurst, synthesize
        >>> steps = synthesize("fgn", hurst=0.8, seed=1)["return"]
        >>> round(hurst(steps, "whittle").value, 1)
        0.8
    """
    require_choice("method", method, METHODS)
    require_choice("detrending", detrend, fluctuation.DETRENDINGS)
    values = np.asarray(steps, float)
    if values.ndim != 1:
        raise InputError("The Hurst exponent takes one series at a time.")
    if reason := reason_too_short(values, LEAST_FOR_HURST, "values"):
        return Hurst(method, reason=reason)
    values = standardised(values)
    if method == "whittle":
        value, error = whittle(values)
        low, high = max(value - 1.96 * error, 0), min(value + 1.96 * error, 1)
        curve = fluctuation.dispersion(values)
    else:
        curve = _curve_maker(method, detrend)(values)
        value = float(curve.slope())
        if math.isnan(value):
            return Hurst(method, reason="the values cancel exactly at some scale")
        detrend = fluctuation.chosen_detrending(detrend, len(values))
        low, high = _interval(value, curve, len(values), method, detrend)
        if method == "spectral":  # single frequencies scatter too much for a chart of scaling
            curve = fluctuation.dispersion(values)
    plausible = (value, value) if method == "whittle" else (low, high)
    if misfit := _misfit(values, value, plausible):
        low = high = math.nan
    random = stream(0, "shuffle")
    controls = [estimate(random.permutation(values), method, detrend) for _ in range(_SHUFFLES)]
    shuffled = float(np.mean(controls))
    return Hurst(method, value, low, high, shuffled, crossover(values), misfit=misfit, curve=curve)


def _misfit(values: Floats, exponent: float, plausible: tuple[float, float]) -> str:
    """Say whether the values wander like a level or cancel, which the methods do not allow for.

    On a short series an estimate may pass a bound by chance, so its `plausible` range counts too.
    """
    too_high = exponent > _POSSIBLE_EXPONENTS[1] and (plausible[0] > 0.9 or exponent > 1.1)
    # Dispersional analysis never reads above 1, so a walk is also told by its neighbours.
    if too_high or correlations(values, [1])[0] > _WALK_CORRELATION:
        return "wanders"
    return "cancels" if exponent < _POSSIBLE_EXPONENTS[0] and plausible[1] < 0.1 else ""


def estimate(steps: Floats, method: str = "dispersional", detrend: str = "auto") -> float:
    """The Hurst exponent alone, with no interval or control. NaN if the data do not allow one."""
    if reason_too_short(steps, LEAST_FOR_HURST):
        return math.nan
    if method == "whittle":
        return whittle(steps)[0]
    return float(_curve_maker(method, detrend)(steps).slope())


def volatility_hurst(returns: Floats) -> float:
    """The Hurst exponent of the sizes of the returns."""
    return estimate(np.abs(returns))


def memory_length(steps: Floats) -> float:
    """The crossover in steps, or NaN if the data do not allow one."""
    return math.nan if reason_too_short(steps, LEAST_FOR_HURST) else crossover(steps).steps


def _curve_maker(method: str, detrend: str) -> Callable[[Floats], Curve]:
    """The function that measures fluctuations by this method."""
    if method == "swv":
        return partial(fluctuation.scaled_window_variance, detrend=detrend)
    if method == "spectral":
        return spectral_fluctuation
    if method == "dfa":
        return fluctuation.detrended_fluctuation
    return fluctuation.rescaled_range if method == "rs" else fluctuation.dispersion


def _interval(
    value: float, curve: Curve, length: int, method: str, detrend: str
) -> tuple[float, float]:
    """The 95% interval, found by trying the method on simulated noise of known H.

    It holds every true H under which this estimate would not be in the outer 5%, and the estimate
    itself.
    """
    trial_length = length
    while trial_length > _LONGEST_TRIAL:
        trial_length //= 2
    errors, trial_noise = _trial_errors(trial_length, method, detrend)
    # On a longer series the scatter shrinks by a known factor, and the bias by that or less.
    shrink = _slope_noise(curve, length, method) / trial_noise
    least, bias, most = errors
    unshrunk = (1 - shrink) * bias
    bands = _TRIAL_EXPONENTS + shrink * np.array([least, most])
    bands += [np.minimum(unshrunk, 0), np.maximum(unshrunk, 0)]
    high, low = (np.interp(value, band, _TRIAL_EXPONENTS, left=0, right=1) for band in bands)
    return min(float(low), value), max(float(high), value)


@lru_cache(maxsize=32)
def _trial_errors(length: int, method: str, detrend: str) -> tuple[Floats, float]:
    """The 2.5%, 50% and 97.5% points of the method's error on exact noise, for each trial H."""
    errors = []
    for exponent in _TRIAL_EXPONENTS:
        noise = exact_fgn(exponent, length, stream(0, "trials"), _TRIALS)
        curve = _curve_maker(method, detrend)(noise - noise.mean(axis=-1, keepdims=True))
        errors.append(np.quantile(curve.slope() - exponent, [0.025, 0.5, 0.975]))
    return np.transpose(errors), _slope_noise(curve, length, method)


def _slope_noise(curve: Curve, length: int, method: str) -> float:
    """A figure that is proportional to the slope's error.

    A point's variance goes as 1 over its number of bins. In a periodogram, all scatter alike.
    """
    variances = 1 if method == "spectral" else curve.scales / length
    return math.sqrt(np.sum(np.square(curve.slope_weights()) * variances))
