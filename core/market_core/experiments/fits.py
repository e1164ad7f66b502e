"""The fits that the thesis makes to its sweeps."""

import math

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments.experiment import Runs
from market_core.stats.tails import SCALING_CUTOFF
from market_core.sweeps.summary import means_of


def finite_mean(values: Floats) -> Floats:
    """Over the last axis, leaving out what is not finite."""
    return means_of(values).mean


def fit_line(x: Floats, y: Floats) -> tuple[float, float]:
    """Slope and intercept, through the points that are known."""
    known = np.isfinite(x) & np.isfinite(y)
    if known.sum() < 2:
        return math.nan, math.nan
    slope, intercept = np.polyfit(x[known], y[known], 1)
    return float(slope), float(intercept)


def power_law_exponent(x: Floats, y: Floats) -> float:
    """Of y ∝ x^exponent."""
    return fit_line(*(np.log(np.where(each > 0, each, np.nan)) for each in (x, y)))[0]


def correlation(x: Floats, y: Floats) -> float:
    known = np.isfinite(x) & np.isfinite(y)
    return float(np.corrcoef(x[known], y[known])[0, 1]) if known.sum() > 2 else math.nan


def best_line(candidates: Floats, y: Floats) -> tuple[int, float, float]:
    """Which row of `candidates`, taken as x, puts y nearest a line; and that line."""
    centred = candidates - candidates.mean(axis=1, keepdims=True)
    best = int(np.argmax((centred @ y) ** 2 / np.square(centred).sum(axis=1)))
    return best, *fit_line(candidates[best], y)


def fit_divergence(x: Floats, y: Floats) -> tuple[float, float]:
    """x_c and b of y = C·(x - x_c)^-b, fitted in logs. Every x_c from 0 up is tried."""
    known = np.isfinite(y)
    if known.sum() < 4:
        return math.nan, math.nan
    points = np.linspace(0, x[known].min(), 1500, endpoint=False)
    best, slope, _ = best_line(np.log(x[known] - points[:, None]), np.log(y[known]))
    return float(points[best]), -slope


def divergence_variance(x: Floats, y: Floats) -> float:
    """Of the b that `fit_divergence` finds, from the fit's residuals and its curvature."""
    point, power = fit_divergence(x, y)
    if math.isnan(power):
        return math.nan
    distance, logs = x[np.isfinite(y)] - point, np.log(y[np.isfinite(y)])
    gradients = np.array([np.log(distance), 1 / distance * power, np.ones(len(logs))])
    scatter = np.var(logs + power * np.log(distance), ddof=3)
    return float(scatter * np.linalg.pinv(gradients @ gradients.T)[0, 0])


def weighted_mean(values: Floats, variances: Floats) -> float:
    """By inverse variance, over those that are known."""
    known = np.isfinite(values) & (variances > 0)
    if not known.any():
        return math.nan
    return float(np.average(values[known], weights=1 / variances[known]))


def slope_over_error(x: Floats, y: Floats) -> float:
    """Student's t of the regression of y on x."""
    link = correlation(x, y)
    return link * math.sqrt((len(x) - 2) / (1 - link**2))


def both_tails(runs: Runs, study: str, figure: str) -> Floats:
    """With a first axis for the two sides."""
    return np.array([runs(study, f"{figure}_{side}") for side in ("positive", "negative")])


def scaling_alphas(runs: Runs, study: str, prefix: str = "") -> Floats:
    """Each tail's exponent, or NaN where it does not scale."""
    scales = both_tails(runs, study, f"{prefix}cutoff") > SCALING_CUTOFF
    return np.where(scales, both_tails(runs, study, f"{prefix}alpha"), np.nan)


def mean_by_replicate(values: Floats) -> Floats:
    """The mean over everything but the replicates."""
    return finite_mean(values.reshape(-1, values.shape[-1]).T)
