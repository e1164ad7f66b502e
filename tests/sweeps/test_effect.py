"""The test of whether a setting has an effect, on measures whose answer is known."""

import numpy as np
import pytest
from scipy.stats import binom

from market_core.sweeps.effects import SIGNIFICANCE, effect_of

TRIALS = 60


@pytest.fixture
def random():
    return np.random.default_rng(1)


def test_noise_with_far_outliers_is_seldom_called_an_effect(random):
    found = [effect_of(random.standard_cauchy((4, 4)), 0, True).changes for _ in range(TRIALS)]
    assert None not in found
    assert sum(found) <= binom.ppf(0.999, TRIALS, SIGNIFICANCE)


@pytest.mark.parametrize("means", [(0, 3, 6, 9), (9, 6, 3, 0), (0, 9, 9, 0)])
def test_a_rise_a_fall_and_a_peak_are_found(random, means):
    values = np.array(means)[:, None] + random.normal(size=(4, 6))
    assert effect_of(values, 0, True).changes


def test_one_setting_gets_no_credit_for_the_effect_of_another(random):
    values = 100 * np.arange(3)[:, None, None] + np.tile(random.normal(size=(3, 1, 4)), (1, 3, 1))
    assert [effect_of(values, axis, True).changes for axis in (0, 1)] == [True, False]


def test_an_effect_that_turns_round_with_another_setting_is_found(random):
    values = np.array([[0, 9], [9, 0]])[:, :, None] + random.normal(size=(2, 2, 6))
    assert effect_of(values, 0, True).changes


def test_too_few_runs_decide_nothing_even_in_a_perfect_pattern():
    """Of the 6 ways to deal four runs into two pairs, 2 are as extreme as this one."""
    effect = effect_of(np.array([[1.0, 2.0], [3.0, 4.0]]), 0, True)
    assert effect.changes is None
    assert effect.p_value == pytest.approx(2 / 6, abs=0.04)  # 4 standard errors of 2,000 shuffles


def test_failed_runs_are_left_out():
    assert effect_of(np.array([[1.0, 2.0], [np.nan, np.inf]]), 0, True).changes is None
    values = np.arange(24.0).reshape(4, 6)
    values[:, 0] = np.nan
    assert effect_of(values, 0, True).changes
