"""A response surface: the moments as smooth functions of the fitted parameters.

One run's moments are too noisy for an optimiser to follow. A quadratic through many runs is not.
"""

import numpy as np

from market_core.base.arrays import Floats
from market_core.calibration.fitted_parameters import DIMENSIONS
from market_core.calibration.targets import MEAN_SIZE

_ROWS, _COLUMNS = np.triu_indices(DIMENSIONS)
LEAST_TRIALS = 2 * (1 + DIMENSIONS + len(_ROWS))
"""Two trials for each coefficient of a quadratic."""


class ResponseSurface:
    """A quadratic for each moment, fitted to trial runs by weighted least squares."""

    def __init__(self, position: Floats, moments: Floats, centre: Floats, reach: float) -> None:
        """Fit to trials: a row of `position` and of `moments` for each.

        Trials further than `reach` from the centre count for less. The mean size of returns must be
        given as its logarithm, for a scale of 1.
        """
        self._centre = centre
        self._bounds = np.maximum(centre - reach, 0), np.minimum(centre + reach, 1)
        beyond = np.maximum(np.abs(position - centre) / reach - 1, 0)
        weights = np.exp(-2 * np.square(beyond).sum(axis=1, keepdims=True)) + 1e-3
        self._coefficients = np.linalg.lstsq(self._terms(position) * weights, moments * weights)[0]

    def _terms(self, position: Floats) -> Floats:
        """Return the quadratic's terms: 1, each coordinate, and the product of each pair."""
        x = np.atleast_2d(position) - self._centre
        return np.column_stack([np.ones(len(x)), x, x[:, _ROWS] * x[:, _COLUMNS]])

    def best(self, values: Floats, errors: Floats) -> tuple[Floats, float]:
        """Return the position and scale whose moments come nearest to `values`.

        A moment that the model cannot reach must not drag the others off, so the Cauchy loss counts
        far misses for little more than near ones.
        """
        from scipy.optimize import least_squares

        def residuals(position: Floats) -> Floats:
            apart = ((self._terms(position) @ self._coefficients)[0] - values) / errors
            # The scale sets the mean size. The extra residuals pull gently towards the centre.
            return np.append(np.delete(apart, MEAN_SIZE), 0.5 * (position - self._centre))

        position = least_squares(
            residuals, self._centre, bounds=self._bounds, loss="cauchy", f_scale=2
        ).x
        log_size = (self._terms(position) @ self._coefficients)[0, MEAN_SIZE]
        return position, float(values[MEAN_SIZE] / np.exp(log_size))
