"""A response surface: the ten statistics as smooth functions of the fitted parameters.

One run's statistics are too noisy for an optimiser to follow. A quadratic through many runs is not.
"""

import numpy as np

from market_core.base.arrays import Floats
from market_core.calibration.fitted_parameters import DIMENSIONS, FEAR
from market_core.calibration.targets import CLUSTERING, LEVERAGE, MEAN_SIZE

_ROWS, _COLUMNS = np.triu_indices(DIMENSIONS)
LEAST_TRIALS = 2 * (1 + DIMENSIONS + len(_ROWS))
"""Two trials for each coefficient of a quadratic."""
_FAR = 2
"""A miss of more standard errors than this is damped."""
_LEAN_WEIGHT = 4
_LEVERAGE_WEIGHT = 3


class ResponseSurface:
    """A quadratic for each statistic, fitted to trial runs by weighted least squares.

    It holds the mean size of returns as its logarithm, for a scale of 1.
    """

    def __init__(self, positions: Floats, statistics: Floats, centre: Floats, reach: float) -> None:
        """Fit to trials, a row each. Those further than `reach` from the centre count for less."""
        self._centre, self._start, self._reach = centre, centre, reach
        beyond = np.maximum(np.abs(positions - centre) / reach - 1, 0)
        weights = np.exp(-2 * np.square(beyond).sum(axis=1, keepdims=True)) + 1e-3
        terms = self._terms(positions)
        self._coefficients = np.linalg.lstsq(terms * weights, statistics * weights)[0]

    def _terms(self, position: Floats) -> Floats:
        """Return the quadratic's terms: 1, each coordinate, and the product of each pair."""
        x = np.atleast_2d(position) - self._centre
        return np.column_stack([np.ones(len(x)), x, x[:, _ROWS] * x[:, _COLUMNS]])

    def at(self, position: Floats) -> Floats:
        """Return the statistics that the surface expects at a position."""
        return np.asarray((self._terms(position) @ self._coefficients)[0])

    def anchor(self, position: Floats, statistics: Floats, reach: float) -> None:
        """Raise or lower each quadratic to pass through a point that many runs have measured.

        From then on, `best` looks only within `reach` of that point.
        """
        self._coefficients[0] += statistics - self.at(position)
        self._start, self._reach = position, reach

    def best(self, aims: Floats, errors: Floats) -> tuple[Floats, float]:
        """Return the position and scale whose statistics come nearest to `aims`."""
        from scipy.optimize import least_squares

        def residuals(position: Floats) -> Floats:
            # The last residuals pull gently towards the start, where the data have no preference.
            misses = (self.at(position) - aims) / errors
            return np.append(_weighed(misses), 0.5 * (position - self._start))

        low, high = np.clip([self._start - self._reach, self._start + self._reach], 0, 1)
        if aims[LEVERAGE] >= 0:  # with no leverage effect to match, any fear would fit only noise
            low[FEAR], high[FEAR] = 0, 1e-12
        position = least_squares(residuals, self._start.clip(low, high), bounds=(low, high)).x
        return position, float(aims[MEAN_SIZE] / np.exp(self.at(position)[MEAN_SIZE]))


def _weighed(misses: Floats) -> Floats:
    """Turn the misses, in standard errors, into the terms whose squares the fit adds up."""
    # Cauchy's loss: a moment that the market cannot reach must not drag the others off.
    damped = np.sign(misses) * _FAR * np.sqrt(np.log1p(np.square(misses / _FAR)))
    # Six small misses on one side make a market that is too calm or too wild, so they count again.
    lean = _LEAN_WEIGHT * damped[CLUSTERING].mean()
    # Fear also adds clustering, but it is there to match the leverage.
    damped[LEVERAGE] = _LEVERAGE_WEIGHT * misses[LEVERAGE]
    # The scale sets the mean size.
    return np.append(np.delete(damped, MEAN_SIZE), lean)
