"""Least squares for the log-periodic curve, in its three nonlinear parameters.

With τ the time left to t_c, as a fraction of the window, the curve is

    a + b·(τ^m - 1)/m + τ^m·(c·cos(ω ln τ) + s·sin(ω ln τ))

which is the usual one, in a basis that stays well conditioned as m nears 0. A `shape` is
(ln of the time from the last point to t_c, m, ω); the rest is solved for at each shape.
"""

import math
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.kernels.decorators import inlined, kernel, subroutine


class Points(NamedTuple):
    """The prices to fit, in scaled units."""

    back: Floats
    """Time before the last point, as a fraction of the window."""
    log_price: Floats
    weight: Floats
    fits_price: bool
    """The thesis's form: the curve is the price, and not its logarithm."""
    terms: int
    """4, or 2 for a plain power law."""


class Workspace(NamedTuple):
    """Arrays that the kernels reuse, so that they allocate nothing."""

    basis: Floats
    """For each point: the four terms, then three slopes, ln τ, and the curve's value."""
    system: Floats
    """Normal equations, 7 × 8, with the right-hand side last."""
    solution: Floats
    coefficients: Floats
    trial: Floats
    """The shape that a step of the descent proposes."""

    @classmethod
    def for_points(cls, count: int) -> "Workspace":
        return cls(np.empty((count, 9)), np.zeros((7, 8)), np.zeros(7), np.zeros(7), np.zeros(3))


# Columns of `basis`.
LOG_TAU, CURVE = 7, 8
# The column of `system` that holds the right-hand side.
_RIGHT = 7
# In the grid search, the first columns of `basis` hold these instead.
_WEIGHT, _TARGET, _POWER, _COS, _SIN, _TURN_COS, _TURN_SIN = range(7)


@subroutine
def _solve(system: Floats, size: int, solution: Floats) -> float:
    """Solve the first `size` normal equations by Gaussian elimination on the upper triangle.

    Returns the sum of squares that the solution explains.
    """
    explained = 0.0
    for pivot in range(size):
        inverse = 1 / system[pivot, pivot] if system[pivot, pivot] > 1e-200 else 0.0
        solution[pivot] = inverse
        explained += system[pivot, _RIGHT] ** 2 * inverse
        for row in range(pivot + 1, size):
            factor = system[pivot, row] * inverse
            for column in range(row, size):
                system[row, column] -= factor * system[pivot, column]
            system[row, _RIGHT] -= factor * system[pivot, _RIGHT]
    for row in range(size - 1, -1, -1):
        known = 0.0
        for column in range(row + 1, size):
            known += system[row, column] * solution[column]
        solution[row] *= system[row, _RIGHT] - known
    return explained


@inlined
def _normal_equations(points: Points, work: Workspace, size: int, about_curve: bool) -> None:
    """Build the normal equations for the first `size` columns of the basis.

    They fit the prices or, with `about_curve`, what the present curve leaves unexplained.
    """
    system = work.system
    system[:] = 0.0
    for index, terms in enumerate(work.basis[: len(points.back)]):
        weight, target, curve = points.weight[index], points.log_price[index], terms[CURVE]
        if points.fits_price:  # ln F is taken as linear about the last curve
            weight, target = weight / curve**2, (target - math.log(curve) + 1) * curve
        target -= curve if about_curve else 0.0
        for row in range(size):
            weighted = weight * terms[row]
            for column in range(row, size):
                system[row, column] += weighted * terms[column]
            system[row, _RIGHT] += weighted * target
    for row in range(size):
        system[row, row] *= 1 + 1e-13  # keeps nearly dependent terms solvable


@kernel
def chi2_at(points: Points, shape: Floats, work: Workspace) -> float:
    """Return the least χ² for a shape, leaving the coefficients and the curve in `work`.

    The log-price form is linear, so one solution is exact. The thesis's form is solved again about
    each new curve until χ² settles.
    """
    ahead, exponent, omega = math.exp(shape[0]), shape[1], shape[2]
    basis = work.basis[: len(points.back)]
    for index, terms in enumerate(basis):
        log_tau = math.log(points.back[index] + ahead)
        power = math.exp(exponent * log_tau)
        wave = power if points.terms == 4 else 0.0
        terms[0], terms[1], terms[LOG_TAU] = 1.0, (power - 1) / exponent, log_tau
        terms[2], terms[3] = wave * math.cos(omega * log_tau), wave * math.sin(omega * log_tau)
        terms[CURVE] = math.exp(points.log_price[index]) if points.fits_price else 0.0
    chi2, fitted = math.inf, work.coefficients
    for _ in range(30 if points.fits_price else 1):
        _normal_equations(points, work, 4, False)
        _solve(work.system, 4, fitted)
        before, chi2 = chi2, 0.0
        for index, terms in enumerate(basis):
            curve = fitted[0] + fitted[1] * terms[1] + fitted[2] * terms[2] + fitted[3] * terms[3]
            if points.fits_price:  # a price must stay above zero
                curve = max(curve, 0.01 * math.exp(points.log_price[index]))
            terms[CURVE] = curve
            miss = points.log_price[index] - (math.log(curve) if points.fits_price else curve)
            chi2 += points.weight[index] * miss * miss
        if abs(before - chi2) < 1e-11 * chi2:
            break
    return chi2


@inlined
def _slopes(points: Points, shape: Floats, work: Workspace) -> None:
    """Fill in the curve's derivatives with respect to the three parts of the shape."""
    ahead, exponent, omega = math.exp(shape[0]), shape[1], shape[2]
    trend, cosine, sine = work.coefficients[1], work.coefficients[2], work.coefficients[3]
    for index, terms in enumerate(work.basis[: len(points.back)]):
        power, log_tau = terms[1] * exponent + 1, terms[LOG_TAU]
        wave, turn = cosine * terms[2] + sine * terms[3], sine * terms[2] - cosine * terms[3]
        terms[4] = (
            (trend * power + exponent * wave + omega * turn) * ahead / (points.back[index] + ahead)
        )
        terms[5] = trend * (power * log_tau - terms[1]) / exponent + log_tau * wave
        terms[6] = log_tau * turn


@kernel
def descend(
    points: Points, shape: Floats, bounds: Floats, tolerance: float, work: Workspace
) -> float:
    """Move `shape` to the nearest minimum within bounds, by Levenberg-Marquardt. Return its χ²."""
    chi2, damping, system = chi2_at(points, shape, work), 1e-6, work.system
    for _ in range(200):
        _slopes(points, shape, work)
        _normal_equations(points, work, 7, True)
        for each in range(3):
            pull = system[4 + each, _RIGHT]
            is_pinned = (
                shape[each] >= bounds[1, each] if pull > 0 else shape[each] <= bounds[0, each]
            )
            # A huge diagonal holds still a parameter that is being pulled past its bound.
            system[4 + each, 4 + each] *= 1e30 if is_pinned else 1 + damping
        if _solve(system, 7, work.solution) < tolerance * chi2 or damping > 1e4:
            break
        for each in range(3):
            moved = shape[each] + work.solution[4 + each]
            work.trial[each] = min(max(moved, bounds[0, each]), bounds[1, each])
        trial_chi2 = chi2_at(points, work.trial, work)
        if trial_chi2 < chi2:
            chi2, damping = trial_chi2, damping / 4
            shape[0], shape[1], shape[2] = work.trial[0], work.trial[1], work.trial[2]
        else:
            damping = max(damping * 16, 1e-6)
            chi2_at(points, shape, work)
    return chi2


@kernel
def grid_search(
    points: Points, axes: tuple[Floats, Floats, Floats], explained_by_shape: Floats, work: Workspace
) -> None:
    """Fill `explained_by_shape` with the sum of squares that each shape on a grid explains.

    The ω axis must be evenly spaced: the wave then gets from one ω to the next by a rotation, with
    no new sine or cosine. The thesis's form is linearised about the prices, which is close enough
    to choose where to start.
    """
    aheads, exponents, omegas = axes
    spacing = omegas[1] - omegas[0] if len(omegas) > 1 else 0.0
    rows, system = work.basis[: len(points.back)], work.system
    for i, ahead in enumerate(aheads):
        for index, row in enumerate(rows):
            price = math.exp(points.log_price[index])
            log_tau = math.log(points.back[index] + math.exp(ahead))
            row[_WEIGHT] = points.weight[index] / (price * price if points.fits_price else 1.0)
            row[_TARGET] = price if points.fits_price else points.log_price[index]
            row[LOG_TAU] = log_tau
            row[_TURN_COS], row[_TURN_SIN] = (
                math.cos(spacing * log_tau),
                math.sin(spacing * log_tau),
            )
        for j, exponent in enumerate(exponents):
            # Each sum is named for its factors: w the weight, f the power τ^m, y the target.
            w = wf = wff = wy = wfy = 0.0
            for row in rows:
                row[_POWER] = power = math.exp(exponent * row[LOG_TAU])
                row[_COS] = power * math.cos(omegas[0] * row[LOG_TAU])
                row[_SIN] = power * math.sin(omegas[0] * row[LOG_TAU])
                w, wf, wff = (
                    w + row[_WEIGHT],
                    wf + row[_WEIGHT] * power,
                    wff + row[_WEIGHT] * power * power,
                )
                wy, wfy = (
                    wy + row[_WEIGHT] * row[_TARGET],
                    wfy + row[_WEIGHT] * power * row[_TARGET],
                )
            for k in range(len(omegas)):
                system[0, 0], system[0, 1], system[1, 1] = w, wf, wff
                system[0, _RIGHT], system[1, _RIGHT] = wy, wfy
                _add_wave(rows, system, wff)
                explained_by_shape[i, j, k] = _solve(system, points.terms, work.solution)


@inlined
def _add_wave(rows: Floats, system: Floats, total_power: float) -> None:
    """Add the wave's part of the normal equations, then rotate the wave to the next ω.

    The sums are named as in `grid_search`, with c and s for the wave's cosine and sine parts.
    """
    c = s = fc = fs = cc = cs = cy = sy = 0.0
    for row in rows:
        cosine, sine = row[_COS], row[_SIN]
        weighted_c, weighted_s = row[_WEIGHT] * cosine, row[_WEIGHT] * sine
        c, fc, cy = c + weighted_c, fc + weighted_c * row[_POWER], cy + weighted_c * row[_TARGET]
        s, fs, sy = s + weighted_s, fs + weighted_s * row[_POWER], sy + weighted_s * row[_TARGET]
        cc, cs = cc + weighted_c * cosine, cs + weighted_c * sine
        row[_COS] = cosine * row[_TURN_COS] - sine * row[_TURN_SIN]
        row[_SIN] = sine * row[_TURN_COS] + cosine * row[_TURN_SIN]
    system[0, 2], system[0, 3], system[1, 2], system[1, 3] = c, s, fc, fs
    system[2, 2], system[2, 3], system[3, 3] = cc, cs, total_power - cc
    system[2, _RIGHT], system[3, _RIGHT] = cy, sy
