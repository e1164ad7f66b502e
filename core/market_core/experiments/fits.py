"""The curve fits and averages that the experiments apply to their sweeps.

A failed run leaves NaN in a sweep. The fits leave such points out, and return NaN if too few
remain.
"""

import math

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments.experiment import Runs
from market_core.stats.tails import SCALING_CUTOFF
from market_core.sweeps.result import means_of

_CRITICAL_POINTS_TRIED = 1500


def finite_mean(values: Floats) -> Floats:
    """Average over the last axis, leaving out what is not finite."""
    return means_of(values).mean


def fit_line(x: Floats, y: Floats) -> tuple[float, float]:
    """Return the slope and intercept of the least-squares line."""
    known = np.isfinite(x) & np.isfinite(y)
    if known.sum() < 2:
        return math.nan, math.nan
    slope, intercept = np.polyfit(x[known], y[known], 1)
    return float(slope), float(intercept)


def power_law_exponent(x: Floats, y: Floats) -> float:
    """Fit y ∝ x^b in logs, through the points where both are positive, and return b."""
    log_x = np.log(np.where(x > 0, x, np.nan))
    log_y = np.log(np.where(y > 0, y, np.nan))
    slope, _ = fit_line(log_x, log_y)
    return slope


def correlation(x: Floats, y: Floats) -> float:
    """Return Pearson's correlation of x and y."""
    known = np.isfinite(x) & np.isfinite(y)
    return float(np.corrcoef(x[known], y[known])[0, 1]) if known.sum() > 2 else math.nan


def best_line(candidates: Floats, y: Floats) -> tuple[int, float, float]:
    """Find the row of `candidates` that, taken as x, puts y nearest a straight line.

    Return the row's index, and the line's slope and intercept.
    """
    centred = candidates - candidates.mean(axis=1, keepdims=True)
    explained = (centred @ y) ** 2 / np.square(centred).sum(axis=1)  # of y's sum of squares
    best = int(np.argmax(explained))
    return best, *fit_line(candidates[best], y)


def fit_divergence(x: Floats, y: Floats) -> tuple[float, float]:
    """Fit y = C·(x - x_c)^-b in logs, and return the critical point x_c and the exponent b.

    The critical point is searched for on a grid from 0 up to the smallest x.
    """
    known = np.isfinite(y)
    if known.sum() < 4:
        return math.nan, math.nan
    points = np.linspace(0, x[known].min(), _CRITICAL_POINTS_TRIED, endpoint=False)
    best, slope, _ = best_line(np.log(x[known] - points[:, None]), np.log(y[known]))
    return float(points[best]), -slope


def divergence_variance(x: Floats, y: Floats) -> float:
    """Return the variance of `fit_divergence`'s exponent, from its residuals and curvature."""
    point, power = fit_divergence(x, y)
    if math.isnan(power):
        return math.nan
    known = np.isfinite(y)
    distance = x[known] - point
    logs = np.log(y[known])
    # How ln y changes, up to its sign, with each of the three fitted parameters: b, x_c and ln C.
    gradients = np.array([np.log(distance), 1 / distance * power, np.ones(len(logs))])
    scatter = np.var(logs + power * np.log(distance), ddof=3)
    return float(scatter * np.linalg.pinv(gradients @ gradients.T)[0, 0])


def weighted_mean(values: Floats, variances: Floats) -> float:
    """Average the values, weighting each by the inverse of its variance."""
    known = np.isfinite(values) & (variances > 0)
    if not known.any():
        return math.nan
    return float(np.average(values[known], weights=1 / variances[known]))


def slope_over_error(x: Floats, y: Floats) -> float:
    """Return the slope of y on x divided by its standard error, which is Student's t."""
    r = correlation(x, y)
    return r * math.sqrt((len(x) - 2) / (1 - r**2))


def both_tails(runs: Runs, study: str, figure: str) -> Floats:
    """Stack a measure of the tail of gains and that of the tail of losses on a new first axis."""
    return np.array([runs(study, f"{figure}_{side}") for side in ("positive", "negative")])


def scaling_alphas(runs: Runs, study: str, prefix: str = "") -> Floats:
    """Return each tail's power-law exponent, alpha, or NaN where the tail does not scale.

    A tail scales if it follows a power law whose cut-off lies beyond `SCALING_CUTOFF` deviations.
    """
    scales = both_tails(runs, study, f"{prefix}cutoff") > SCALING_CUTOFF
    return np.where(scales, both_tails(runs, study, f"{prefix}alpha"), np.nan)


def mean_by_replicate(values: Floats) -> Floats:
    """Average over every axis but the last, which leaves one value for each replicate."""
    return finite_mean(values.reshape(-1, values.shape[-1]).T)
