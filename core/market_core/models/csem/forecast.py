"""Discounted least squares (appendix A): a polynomial fit in which old returns fade.

A fit is held as weighted sums over past returns y at times t = 0, -1, -2, ..., counted back
from the latest. Keeping time relative to today keeps degree 2 precise in any length of run.
"""

from market_core.base.arrays import Record, record
from market_core.kernels.decorators import inlined

HORIZON = 2.0
"""Days from the last recorded return to the one earned after the next trade."""

LEVEL = record(discount="f8", weight="f8", y="f8", yy="f8")
"""The sums that degree 0 needs. `weight` is the effective number of points, N*."""
CURVE = record(t="f8", t2="f8", t3="f8", t4="f8", ty="f8", t2y="f8")
"""The further sums of degrees 1 and 2."""


@inlined
def remember(level: Record, curve: Record, degree: float, latest: float) -> None:
    """Age every past return by a day, and add the latest at t = 0."""
    keep = level.discount
    if degree:
        _shift(level.weight, curve, 1.0, keep)
        curve.t2y = keep * (curve.t2y - 2.0 * curve.ty + level.y)
        curve.ty = keep * (curve.ty - level.y)
    level.weight = keep * level.weight + 1.0
    level.y = keep * level.y + latest
    level.yy = keep * level.yy + latest * latest


@inlined
def _shift(weight: float, curve: Record, days: float, keep: float) -> None:
    """Replace t by t - days in the sums of its powers, and scale them."""
    t, t2, t3, t4 = curve.t, curve.t2, curve.t3, curve.t4
    curve.t = keep * (t - days * weight)
    curve.t2 = keep * (t2 - days * (2.0 * t - days * weight))
    curve.t3 = keep * (t3 - days * (3.0 * t2 - days * (3.0 * t - days * weight)))
    curve.t4 = keep * (
        t4 - days * (4.0 * t3 - days * (6.0 * t2 - days * (4.0 * t - days * weight)))
    )


@inlined
def extrapolate(level: Record, curve: Record, degree: float) -> tuple[float, float, float]:
    """Forecast the next return. Returns the fitted value, the residual variance s², and Xᵀα⁻¹X, the
    factor by which s² gives the variance of that value.

    The powers of t are made orthogonal one by one, so each degree adds one term.
    """
    uncertainty = 1.0 / level.weight
    value = level.y * uncertainty
    chi2 = level.yy - level.y * value
    if degree:
        mean_t, mean_t2, mean_y = curve.t * uncertainty, curve.t2 * uncertainty, value
        line_norm = 1.0 / (curve.t2 - curve.t * mean_t)
        line_y, line_ahead = curve.ty - curve.t * mean_y, HORIZON - mean_t
        value += line_ahead * line_y * line_norm
        chi2 -= line_y * line_y * line_norm
        uncertainty += line_ahead * line_ahead * line_norm
        if degree == 2:
            overlap = curve.t3 - curve.t2 * mean_t
            tilt = overlap * line_norm
            bend_norm = 1.0 / (curve.t4 - curve.t2 * mean_t2 - tilt * overlap)
            bend_y = curve.t2y - curve.t2 * mean_y - tilt * line_y
            bend_ahead = HORIZON * HORIZON - mean_t2 - tilt * line_ahead
            value += bend_ahead * bend_y * bend_norm
            chi2 -= bend_y * bend_y * bend_norm
            uncertainty += bend_ahead * bend_ahead * bend_norm
    return value, max(chi2, 0.0) / (level.weight - degree - 1.0), uncertainty


@inlined
def start_history(level: Record, curve: Record, memory: float, length: int) -> None:
    """Replace a history by `length` returns with its present mean and variance, and no trend.

    The sums are built by doubling, so that a long memory costs no more than a short one.
    """
    mean = level.y / level.weight if level.weight else 0.0
    mean_square = level.yy / level.weight if level.weight else 0.0
    level.discount, level.weight = 1.0 - 1.0 / memory, 0.0
    curve.t = curve.t2 = curve.t3 = curve.t4 = 0.0
    held, bit = 0, 1
    while 2 * bit <= length:
        bit *= 2
    while bit:
        t, t2, t3, t4, fade = curve.t, curve.t2, curve.t3, curve.t4, level.discount ** float(held)
        _shift(level.weight, curve, float(held), fade)
        curve.t, curve.t2, curve.t3, curve.t4 = (
            curve.t + t,
            curve.t2 + t2,
            curve.t3 + t3,
            curve.t4 + t4,
        )
        level.weight *= 1.0 + fade
        held *= 2
        if length & bit:
            remember(level, curve, 2.0, 0.0)
            held += 1
        bit //= 2
    level.y, level.yy = mean * level.weight, mean_square * level.weight
    curve.ty, curve.t2y = mean * curve.t, mean * curve.t2
