import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from market_core import hurst, synthesize
from market_core.stats import fluctuation, synthesis
from market_core.stats.hurst import METHODS, estimate
from market_core.stats.memory import crossover


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.mark.parametrize("exponent", [0.1, 0.5, 0.85])
def test_both_generators_have_the_covariance_of_fgn(random, exponent):
    lags = np.arange(6.0)
    expected = (
        (lags + 1) ** (2 * exponent) - 2 * lags ** (2 * exponent) + abs(lags - 1) ** (2 * exponent)
    ) / 2
    exact = synthesis.exact_fgn(exponent, 6, random, 100_000)
    np.testing.assert_allclose((exact * exact[:, :1]).mean(axis=0), expected, atol=0.02)
    # Paxson's has no mean, so compare the differences, which do not see one.
    paxson = synthesis.paxson_fgn(exponent, 100_000, random)
    spreads = [np.mean((paxson[lag:] - paxson[:-lag]) ** 2) / 2 for lag in range(1, 6)]
    np.testing.assert_allclose(spreads, 1 - expected[1:], atol=0.025)


@pytest.mark.parametrize("exponent", [0.1, 0.5, 0.9])
def test_paxsons_spectrum_matches_the_exact_sum(exponent):
    frequency, power = np.linspace(0.001, 0.5, 50), 2 * exponent + 1
    aliases = (special.zeta(power, frequency) + special.zeta(power, 1 - frequency)) / (
        2 * np.pi
    ) ** power
    exact = (
        2
        * np.sin(np.pi * exponent)
        * special.gamma(power)
        * (1 - np.cos(2 * np.pi * frequency))
        * aliases
    )
    np.testing.assert_allclose(synthesis.fgn_spectrum(exponent, frequency), exact, rtol=2e-3)


@pytest.mark.parametrize("alpha", [1.0, 1.5, 2.0])
def test_levy_steps_have_their_characteristic_function(alpha):
    steps = synthesize("levy", alpha=alpha, length=200_000, seed=1)["return"]
    for k in (0.3, 1, 2):
        assert np.cos(k * steps).mean() == pytest.approx(math.exp(-(k**alpha)), abs=0.007)


@pytest.mark.parametrize("detrend", ["none", "bridge", "linear"])
def test_scaled_window_variance_matches_the_thesis_step_by_step(random, detrend):
    steps = random.standard_normal(700)
    walk, expected = np.cumsum(steps), []
    for size in (16, 32, 64, 128, 256):
        count, time = max(700 // size, 4), np.arange(size)
        windows = [walk[k * ((700 - size) // (count - 1)) :][:size] for k in range(count)]
        slopes = {
            "none": lambda w: 0,
            "bridge": lambda w: (w[-1] - w[0]) / (len(w) - 1),
            "linear": lambda w: stats.linregress(range(len(w)), w).slope,
        }
        expected.append(
            np.mean([np.std(window - slopes[detrend](window) * time) for window in windows])
        )
    np.testing.assert_allclose(
        fluctuation.scaled_window_variance(steps, detrend).fluctuations, expected
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("exponent", [0.2, 0.5, 0.8])
def test_intervals_hold_the_true_exponent(random, method, exponent):
    results = [hurst(row, method) for row in synthesis.exact_fgn(exponent, 1024, random, 120)]
    assert np.mean([each.low <= exponent <= each.high for each in results]) >= 0.88
    assert np.mean([each.high - each.low for each in results]) < 0.35
    assert np.mean([each.shuffled for each in results]) == pytest.approx(0.5, abs=0.07)
    if method == "whittle":
        assert np.sqrt(np.mean([(each.value - exponent) ** 2 for each in results])) <= 0.025


def test_whittle_pools_long_series_without_bias(random):
    assert estimate(synthesis.exact_fgn(0.8, 200_000, random)[0], "whittle") == pytest.approx(
        0.8, abs=0.005
    )


def test_only_scaled_window_variance_mistakes_levy_flight_for_memory(random):
    flights = [synthesis.levy_steps(1.3, 4096, random) for _ in range(40)]
    assert np.median([estimate(each) for each in flights]) == pytest.approx(0.5, abs=0.04)
    assert np.median([estimate(each, "swv") for each in flights]) > 0.65


def test_the_crossover_finds_a_planted_memory(random):
    noise = random.standard_normal(200_000)
    assert crossover(noise).steps == 1
    for length in (8, 64):
        bend = crossover(np.convolve(noise, np.ones(length), "valid"))
        assert bend.seen and length / 2 <= bend.steps <= 2 * length
    assert crossover(np.diff(noise)).steps > 1000


@given(st.sampled_from(list(METHODS)), st.floats(1e-100, 1e100), st.floats(-5, 5))
def test_scale_and_drift_change_nothing(method, scale, drift):
    steps = synthesis.exact_fgn(0.7, 300, np.random.default_rng(1))[0]
    assert hurst((steps + drift) * scale, method).value == pytest.approx(
        hurst(steps, method).value, abs=1e-4
    )


@pytest.mark.parametrize(
    "values",
    [[], [1.0] * 500, np.arange(50.0), np.diff(np.log(1.01 ** np.arange(500))), [1, -1] * 250],
)
def test_short_or_constant_series_give_a_reason(values):
    result = hurst(values)
    assert result.reason and result.to_dict()["value"] is None
