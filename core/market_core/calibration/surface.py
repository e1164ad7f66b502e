"""The moments as smooth functions of the knobs.

One run's moments are too noisy to descend on. A quadratic through many runs is not.
"""

import numpy as np

from market_core.base.arrays import Floats
from market_core.calibration.fitted_parameters import DIMENSIONS
from market_core.calibration.targets import MEAN_SIZE

_ROWS, _COLUMNS = np.triu_indices(DIMENSIONS)
LEAST_TRIALS = 2 * (1 + DIMENSIONS + len(_ROWS))


class ResponseSurface:
    def __init__(self, position: Floats, moments: Floats, centre: Floats, reach: float) -> None:
        """Trials count for less beyond `reach` of the centre. Sizes are logs, for a scale of 1."""
        self._centre = centre
        self._bounds = np.maximum(centre - reach, 0), np.minimum(centre + reach, 1)
        beyond = np.maximum(np.abs(position - centre) / reach - 1, 0)
        weights = np.exp(-2 * np.square(beyond).sum(axis=1, keepdims=True)) + 1e-3
        self._coefficients = np.linalg.lstsq(self._terms(position) * weights, moments * weights)[0]

    def _terms(self, position: Floats) -> Floats:
        x = np.atleast_2d(position) - self._centre
        return np.column_stack([np.ones(len(x)), x, x[:, _ROWS] * x[:, _COLUMNS]])

    def best(self, values: Floats, errors: Floats) -> tuple[Floats, float]:
        """The knobs and the scale whose moments are nearest to those values.

        A moment that the model cannot reach must not drag the others off, so far misses count
        for little more than near ones.
        """
        from scipy.optimize import least_squares

        def residuals(position: Floats) -> Floats:
            apart = ((self._terms(position) @ self._coefficients)[0] - values) / errors
            return np.append(np.delete(apart, MEAN_SIZE), 0.5 * (position - self._centre))

        position = least_squares(
            residuals, self._centre, bounds=self._bounds, loss="cauchy", f_scale=2
        ).x
        log_size = (self._terms(position) @ self._coefficients)[0, MEAN_SIZE]
        return position, float(values[MEAN_SIZE] / np.exp(log_size))
