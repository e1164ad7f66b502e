"""The experiments' fits, against planted laws and against scipy."""

import numpy as np
import pytest

from market_core.experiments import fits
from market_core.experiments.thesis import dsem_phases


def test_the_fits_recover_planted_laws():
    x = np.arange(0.14, 0.5, 0.01)
    assert fits.fit_divergence(x, 0.05 * (x - 0.12) ** -1.57) == pytest.approx(
        (0.12, 1.57), abs=0.002
    )
    responses = np.round(np.arange(-0.4, 0.1, 0.02), 2)
    hurst = np.where(responses > -0.33, 0.28 + 0.3 * (responses + 0.33), 0.01)
    assert dsem_phases.transition(responses, hurst) == pytest.approx((-0.33, 0.28))


def test_the_variance_of_a_divergence_is_scipys():
    from scipy.optimize import curve_fit

    x = np.arange(0.14, 0.5, 0.01)
    logs = np.log(0.05 * (x - 0.1) ** -1.6) + np.random.default_rng(0).normal(0, 0.05, len(x))
    _, covariance = curve_fit(lambda x, b, at, c: c - b * np.log(x - at), x, logs, [1.6, 0.1, -3])
    assert fits.divergence_variance(x, np.exp(logs)) == pytest.approx(covariance[0, 0], rel=0.01)
    assert fits.weighted_mean(np.array([1, 4, np.nan]), np.array([1, 2, 1])) == pytest.approx(2)


def test_a_slope_over_its_error_is_scipys():
    from scipy.stats import linregress

    x, y = np.random.default_rng(0).normal(size=(2, 30))
    fitted = linregress(x, x + y)
    assert fits.slope_over_error(x, x + y) == pytest.approx(fitted.slope / fitted.stderr)
