"""Test how the far end of a tail falls off: as an inverse cubic law, or exponentially.

Real markets are reported to follow the first, and the thesis fits the second.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats

_STEEPEST_LEVY = 2.0
"""The cut-off truncates a Lévy law. With any exponent allowed, it would include the cubic."""
_Z_95 = 1.96  # 5% of a Gaussian's draws lie further out


class Contest(NamedTuple):
    """How well the two laws fit the largest returns. Both figures are z scores."""

    cubic_score: float = math.nan
    """Vuong's: positive if the inverse cubic law is likelier than the cut-off."""
    bend_score: float = math.nan
    """Positive if the cut-off is likelier than the best pure power law."""

    @property
    def winner(self) -> str | None:
        """`cubic`, `exponential` or `undecided`; None if no comparison could be made."""
        if math.isnan(self.cubic_score):
            return None
        if self.cubic_score > _Z_95:
            return "cubic"
        # A tail too heavy for the cubic law also loses to the cut-off law, without being cut off.
        is_cut_off = min(-self.cubic_score, self.bend_score) > _Z_95
        return "exponential" if is_cut_off else "undecided"


def contest(descending: Floats, count: int) -> Contest:
    """Fit each law by maximum likelihood to the `count` largest sizes r, which lie above u.

    The share above r is (1 + (r - u)/b)^-3, or it is proportional to r^-alpha · exp(-r/r_c).
    """
    if count >= len(descending) or descending[count // 2] - descending[count] < 1e-9:
        return Contest()
    sizes = descending[:count] / descending[count]
    logs, excess = np.log(sizes), sizes - 1
    mean_log = float(logs.mean())
    alpha, decay = fit_cut_off(sizes)
    cut_off = np.log(alpha / sizes + decay) - alpha * logs - decay * excess
    advantage = _cubic_log_likelihoods(excess) - cut_off
    over_power_law = count * (float(cut_off.mean()) + math.log(mean_log) + 1 + mean_log)
    return Contest(
        float(advantage.mean() / advantage.std() * math.sqrt(count)),
        math.copysign(math.sqrt(2 * abs(over_power_law)), over_power_law),
    )


def fit_cut_off(sizes: Floats) -> tuple[float, float]:
    """The likeliest alpha and 1/r_c, for sizes above 1. The hazard at r is alpha/r + 1/r_c."""
    count, mean_log, mean_excess = len(sizes), float(np.log(sizes).mean()), float(sizes.mean()) - 1
    # At the best fit, the hazard is a blend of the best power law's and the best exponential's.
    gap = mean_excess / (mean_log * sizes) - 1
    blend = _maximum_from_slope(lambda share: (gap / (1 + share * gap)).sum())
    if blend / mean_log <= _STEEPEST_LEVY:
        return blend / mean_log, (1 - blend) / mean_excess
    levy = _STEEPEST_LEVY * mean_excess / sizes
    return _STEEPEST_LEVY, _maximum_from_slope(
        lambda share: (1 / (levy + share)).sum() - count
    ) / mean_excess


def _maximum_from_slope(slope: Callable[[float], float]) -> float:
    """Where in 0..1 a concave function with that slope is highest, by bisection."""
    place = 0.5
    for halvings in range(2, 16):
        place += math.copysign(0.5**halvings, slope(place))
    return place


def _cubic_log_likelihoods(excess: Floats) -> Floats:
    """Fit the inverse cubic law to the excesses, and give the log likelihood of each."""
    scale = 2 * float(excess.mean())
    for _ in range(20):  # each round comes closer to the likeliest scale b
        scale *= 4 * float((excess / (scale + excess)).sum()) / len(excess)
    return np.asarray(math.log(3 / scale) - 4 * np.log1p(excess / scale))
