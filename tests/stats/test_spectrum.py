import numpy as np
import pytest
from scipy import signal, stats

from market_core import hurst
from market_core.stats.spectrum import fitted_spectrum, periodogram
from market_core.stats.synthesis import exact_fgn


@pytest.mark.parametrize("length", [1000, 1001])
def test_the_exponent_is_that_of_a_plain_line_through_scipys_periodogram(length):
    steps = exact_fgn(0.7, length, np.random.default_rng(0))[0]
    frequency, power = (each[1:101] for each in signal.periodogram(steps))
    np.testing.assert_allclose(periodogram(steps)[1][:100], power / 2)  # scipy adds that at -f
    slope = stats.linregress(np.log(frequency), np.log(power)).slope
    assert hurst(steps, "spectral").value == pytest.approx((1 - slope) / 2)


def test_the_fitted_line_of_independent_steps_lies_at_their_variance():
    steps = np.random.default_rng(0).normal(0, 3, 100_000)
    np.testing.assert_allclose(fitted_spectrum(steps, 0.5)[1], 9, rtol=0.07)


def test_no_slope_is_fitted_to_rounding_errors():
    assert "cancel" in hurst([1, 2, 4, 3, 7] * 140, "spectral").reason
