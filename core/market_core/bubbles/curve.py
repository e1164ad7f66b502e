"""Fit the best log-periodic curve to one window of prices.

χ² has many local minima, so a grid search finds the promising ones, and a descent refines each. No
step is random. `curve_search` has the kernels, and explains what a `shape` is.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.results import Result
from market_core.bubbles.clock import least_days_ahead
from market_core.bubbles.curve_search import CURVE, Points, Workspace, chi2_at, descend, grid_search

FORMS = ("log-price", "thesis")
EXPONENT_BOUNDS = (0.01, 0.99)
OMEGA_BOUNDS = (2.0, 15.0)

_BINS = 110
_GRID = (28, 5, 36)
"""How many values of t_c, m and ω the grid search tries."""
_STARTS = 12
"""The most minima of the grid from which to descend."""
_ROUGH_TOLERANCE = 1e-6
_FINE_TOLERANCE = 1e-10
_SAME_SHAPE = 0.02
"""Descents that end closer than this have found the same minimum."""
_NEAR_BEST = 1.03
"""A rough fit is refined if its χ² is within this factor of the best."""


@dataclass(frozen=True)
class Curve(Result):
    """A fitted curve: F(t) = A + (t_c - t)^m · (B + C·cos(ω·ln(t_c - t) + φ)), with t in days."""

    days_ahead: float
    """From the last point to t_c."""
    exponent: float
    omega: float
    a: float
    b: float
    c: float
    phase: float
    chi2: float
    bounds_hit: list[str]
    """The parameters that ended at a limit of the search."""
    damping: float
    """m|B| / (ω|C|): the strength of the trend against that of the oscillations."""
    oscillations: float
    """How many fall within the window."""
    fitted: Floats = field(repr=False)
    """Prices, at the window's own times."""

    @property
    def conditions(self) -> dict[str, bool]:
        """What the literature asks of a bubble."""
        return {
            "rising": self.b < 0,
            "exponent": 0.1 <= self.exponent <= 0.9,
            "omega": 6 <= self.omega <= 13,
            "damping": self.damping >= 0.5,
            "oscillations": self.oscillations >= 2.5,
        }

    @property
    def is_bubble(self) -> bool:
        return all(self.conditions.values()) and not self.bounds_hit

    @property
    def is_crash(self) -> bool:
        """A bubble upside down: the price falls ever faster."""
        return replace(self, b=-self.b).is_bubble


class Window:
    """A stretch of prices, ready to be fitted."""

    def __init__(
        self,
        days: Floats,
        prices: Floats,
        form: str = "log-price",
        omega: float | None = None,
        terms: int = 4,
    ) -> None:
        """Scale the prices, and search the grid of shapes.

        `omega` holds ω fixed. With 2 `terms`, the curve is a plain power law.
        """
        self._span = float(days[-1] - days[0])
        self._level = float(np.log(prices).mean())
        back = (days[-1] - days) / self._span
        log_price = np.log(prices) - self._level
        self._points = Points(back, log_price, np.ones(len(days)), form == "thesis", terms)
        self._binned_points = _binned(self._points)
        fixed_omega = omega or 1.0  # a plain power law ignores it
        omegas = OMEGA_BOUNDS if omega is None and terms == 4 else (fixed_omega, fixed_omega)
        # t_c may lie up to a third of the window past the last price.
        aheads = math.log(least_days_ahead(days) / self._span), math.log(1 / 3)
        self._bounds = np.array([aheads, EXPONENT_BOUNDS, omegas]).T.copy()
        self._work = Workspace.for_points(len(days))
        self._axes = tuple(
            np.linspace(low, high, count if low < high else 1)
            for (low, high), count in zip(self._bounds.T, _GRID, strict=True)
        )
        self._explained = np.empty([len(axis) for axis in self._axes])
        grid_search(self._binned_points, self._axes, self._explained, self._work)  # type: ignore[arg-type]

    def best_curve(self) -> Curve:
        """Descend from the grid's minima on the binned points, then refine the best on all."""
        found: dict[float, Floats] = {}
        for place in self._grid_minima():
            shape = self._shape_at(place)
            descend(self._binned_points, shape, self._bounds, _ROUGH_TOLERANCE, self._work)
            if not any(np.abs(shape - other).max() < _SAME_SHAPE for other in found.values()):
                found[chi2_at(self._points, shape, self._work)] = shape
        near_best = [shape for chi2, shape in found.items() if chi2 <= _NEAR_BEST * min(found)]
        polished = {
            descend(self._points, shape, self._bounds, _FINE_TOLERANCE, self._work): shape
            for shape in near_best
        }
        return self._curve(polished[min(polished)])

    def _grid_minima(self) -> list[tuple[int, ...]]:
        """Return the best grid points that beat their neighbours in t_c and ω."""
        explained = np.nan_to_num(self._explained, nan=-np.inf)
        best = explained.max(axis=1)
        padded = np.pad(best, 1, constant_values=-np.inf)
        neighbours = [padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]]
        aheads, omegas = np.nonzero(best >= np.maximum.reduce(neighbours))
        order = np.argsort(-best[aheads, omegas], kind="stable")[:_STARTS]
        return [
            (i, int(explained[i, :, k].argmax()), k)
            for i, k in zip(aheads[order], omegas[order], strict=True)
        ]

    def _shape_at(self, place: tuple[int, ...]) -> Floats:
        return np.array([axis[index] for axis, index in zip(self._axes, place, strict=True)])

    def profile(self, best: Curve) -> tuple[Floats, Floats]:
        """Return many days ahead for t_c, densest near the best, and the least χ² at each."""
        centre, nearby = math.log(best.days_ahead / self._span), np.geomspace(1e-3, 0.2, 7)
        aheads = np.concatenate([self._axes[0], centre - nearby, [centre], centre + nearby])
        aheads = np.unique(np.clip(aheads, *self._bounds[:, 0]))
        chi2 = []
        for ahead in aheads:
            bounds, row = self._bounds.copy(), int(np.abs(self._axes[0] - ahead).argmin())
            bounds[:, 0] = ahead
            place = np.unravel_index(
                np.nan_to_num(self._explained[row]).argmax(), self._explained[row].shape
            )
            shapes = [
                self._shape_at((row, *map(int, place))),
                np.array([ahead, best.exponent, best.omega]),
            ]
            for shape in shapes:
                shape[0] = ahead
                descend(self._binned_points, shape, bounds, _ROUGH_TOLERANCE, self._work)
            chi2.append(
                best.chi2
                if ahead == centre
                else min(chi2_at(self._points, shape, self._work) for shape in shapes)
            )
        return np.exp(aheads) * self._span, np.maximum(chi2, best.chi2)

    def _curve(self, shape: Floats) -> Curve:
        """Turn a shape into a `Curve`, in the units of the days and prices."""
        chi2, span = chi2_at(self._points, shape, self._work), self._span
        ahead, exponent, omega = math.exp(shape[0]), float(shape[1]), float(shape[2])
        level, trend, cosine, sine = self._work.coefficients[:4].tolist()
        fitted = self._work.basis[:, CURVE]
        # Back from fractions of the window, and from prices about their mean.
        scale = math.exp(self._level) if self._points.fits_price else 1.0
        shift = 0.0 if self._points.fits_price else self._level
        b = scale * (trend / exponent) / span**exponent
        c = scale * math.hypot(cosine, sine) / span**exponent
        is_free = self._bounds[0] < self._bounds[1]
        pinned = is_free & (np.abs(shape - self._bounds).min(axis=0) < 1e-4)
        return Curve(
            days_ahead=ahead * span,
            exponent=exponent,
            omega=omega,
            a=scale * (level - trend / exponent) + shift,
            b=b,
            c=c,
            phase=(-math.atan2(sine, cosine) - omega * math.log(span)) % (2 * math.pi),
            chi2=chi2,
            bounds_hit=[
                name for name, hit in zip(("tc", "exponent", "omega"), pinned, strict=True) if hit
            ],
            damping=exponent * abs(b) / (omega * c) if c else math.inf,
            oscillations=omega / (2 * math.pi) * math.log1p(1 / ahead),
            fitted=scale * fitted if self._points.fits_price else np.exp(fitted + shift),
        )


def _binned(points: Points) -> Points:
    """Average the points into bins, for a quick rough fit.

    The bins narrow towards the end, as the oscillations do.
    """
    back = points.back
    if len(back) <= _BINS:
        return points
    distance = np.log(back + 0.01)
    bins = ((distance - distance[-1]) / np.ptp(distance) * _BINS).astype(np.intp)
    counts = np.bincount(bins).astype(float)
    means = [
        np.bincount(bins, values)[counts > 0] / counts[counts > 0]
        for values in (back, points.log_price)
    ]
    return points._replace(back=means[0], log_price=means[1], weight=counts[counts > 0])
