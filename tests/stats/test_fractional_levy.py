import numpy as np
import pytest
from scipy import special

from market_core import synthesize
from market_core.base.errors import InputError
from market_core.stats.hurst import estimate
from market_core.stats.synthesis import fractional_levy_steps, levy_steps


@pytest.mark.parametrize("length", [2, 85, 128])
@pytest.mark.parametrize("hurst", [0.2, 0.7])
def test_it_is_a_plain_convolution_with_binomial_weights(hurst, length):
    random = np.random.default_rng(0)
    recent, earlier = levy_steps(1.5, length, random), levy_steps(1.5, length, random)
    lags = np.arange(2 * length)
    weights = (-1.0) ** lags * special.binom(0.5 - hurst, lags)
    expected = np.convolve([*earlier, *recent], weights)[length : 2 * length]
    found = fractional_levy_steps(hurst, 1.5, length, np.random.default_rng(0))
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_dispersion_sees_its_memory_and_window_variance_adds_its_tails():
    random = np.random.default_rng(0)
    series = [fractional_levy_steps(0.7, 1.5, 16_384, random) for _ in range(40)]
    assert np.median([estimate(each) for each in series]) == pytest.approx(0.67, abs=0.03)
    assert np.median([estimate(each, "swv") for each in series]) == pytest.approx(0.85, abs=0.03)


def test_at_alpha_2_it_is_gaussian_with_the_correlation_of_a_fractional_sum():
    steps = synthesize("flm", hurst=0.7, alpha=2, length=200_000, seed=1)["return"]
    order = 0.2
    variance = 2 * special.gamma(1 - 2 * order) / special.gamma(1 - order) ** 2
    assert steps.var() == pytest.approx(variance, rel=0.02)
    assert np.corrcoef(steps[1:], steps[:-1])[0, 1] == pytest.approx(order / (1 - order), abs=0.01)
    assert np.mean(steps**4) / np.mean(steps**2) ** 2 == pytest.approx(3, abs=0.05)


@pytest.mark.parametrize("alpha", [0.2, 1, 1.5])
def test_without_memory_it_is_levy_flight(alpha):
    found = synthesize("flm", hurst=0.5, alpha=alpha, seed=1)["return"]
    np.testing.assert_array_equal(found, synthesize("levy", alpha=alpha, seed=1)["return"])


@pytest.mark.parametrize(("hurst", "alpha"), [(0.5, 0.2), (0.01, 0.68), (0.83, 1.5), (0.999, 2)])
def test_prices_stay_in_range_and_follow_the_level(hurst, alpha):
    table = synthesize("flm", hurst=hurst, alpha=alpha, seed=1)
    growth = np.log(table["price"] / 100)
    assert np.abs(growth).max() <= 5.0001
    assert np.corrcoef(growth, table["level"])[0, 1] == pytest.approx(1)


@pytest.mark.parametrize(
    ("hurst", "alpha", "allowed"),
    [
        (0.9, 1.5, r"under .* 0\.833333\..* above 1\.66667"),
        (0.7, 1.25, r"under .* 0\.7\."),
        (0.4, 0.8, r"0\.25, or exactly 0\.5"),
        (0.1, 0.5, r"must be 0\.5\."),
    ],
)
def test_where_it_does_not_exist_the_allowed_range_is_named(hurst, alpha, allowed):
    with pytest.raises(InputError, match=allowed):
        synthesize("flm", hurst=hurst, alpha=alpha)
