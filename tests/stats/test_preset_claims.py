"""What the presets' descriptions and captions say is what their runs show."""

import numpy as np
import pytest

from market_core import run
from market_core.stats.memory import variance_ratio_hurst


def log_prices(preset, seed):
    return np.log(run(preset, seed=seed).table("days")["price"])


@pytest.mark.parametrize("seed", [101, 102])
def test_the_stages_of_the_phase_tour(seed):
    prices = np.split(log_prices("phase-tour", seed), [500, 1000, 1500, 2000, 2400])
    thrashing, quiet, following, magnified, runaway, reined = map(np.diff, prices)
    assert variance_ratio_hurst(thrashing) < 0.1
    assert 10 < thrashing.std() / quiet.std() < 40
    assert variance_ratio_hurst(quiet) < variance_ratio_hurst(following) < 0.6
    assert magnified.std() > 4 * following.std()
    assert np.abs(prices[4][:30]).max() > np.log(1e6)
    assert reined[20:].std() < runaway.std() / 3


def test_the_crash_usually_halves_the_price():
    runs = np.array([log_prices("crash", seed) for seed in range(101, 111)])
    left = np.exp(runs[:, 401:421].mean(axis=1) - runs[:, 380:400].mean(axis=1))
    assert np.mean(left < 0.5) >= 0.7


def test_csem_stable_leaps_about_a_steady_level():
    prices = log_prices("csem-stable", 101)
    assert np.median(np.abs(np.diff(prices))) > 0.2
    assert prices[1000:5000].mean() == pytest.approx(prices[5000:].mean(), abs=0.2)
