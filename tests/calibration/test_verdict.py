"""The verdict and the aim of the fit, on statistics whose right answer is known."""

import numpy as np
import pytest

from market_core.calibration import surface, targets, verdict
from market_core.calibration.fitted_parameters import DIMENSIONS
from market_core.calibration.targets import CLUSTERING, LEVERAGE, Targets


def around(values, error=1.0):
    return Targets(np.array(values, float), np.full(10, error), np.empty(0))


def stormy(days, seed, spell=50):
    """Returns whose size switches between two levels, in spells."""
    random = np.random.default_rng(seed)
    levels = random.choice([0.005, 0.015], days // spell).repeat(spell)
    return levels * random.normal(size=days)


@pytest.mark.parametrize(
    ("misses", "lean"),
    [
        ([-1.5, -1.8, -1, -1.2, -1.9, -0.3], "low"),
        ([1, 1, 1, 1, 1, 1], "high"),
        ([-1.5, -1.8, -1, -1.2, -1.9, 0.3], None),
        ([-0.1] * 6, None),
    ],
)
def test_misses_lean_if_they_are_all_on_one_side_and_not_slight(misses, lean):
    assert verdict.lean_of(around([0] * 10), np.array([0, 0, 0, *misses, 0])) == lean


@pytest.mark.parametrize(("missed", "good"), [([0, 1], True), ([0, 1, 3], False), ([9], False)])
def test_a_good_fit_has_seven_moments_and_the_leverage(missed, good):
    model = np.zeros(10)
    model[missed] = 2
    assert verdict.is_good(around([0] * 10), model) == good


@pytest.mark.parametrize(
    ("leverage", "error", "aim"),
    [(-0.03, 0.01, -0.03), (-0.09, 0.05, -0.09), (-0.015, 0.01, 0), (0.05, 0.01, 0)],
)
def test_only_a_clear_or_strong_leverage_effect_is_aimed_at(leverage, error, aim):
    assert around([0] * 9 + [leverage], error).aims[LEVERAGE] == aim


@pytest.mark.parametrize(
    ("days", "spell", "expected"),
    [
        (500, 50, {"like_noise": False, "like_preset": True, "too_short": True}),
        (5000, 50, {"like_noise": False, "like_preset": True, "too_short": False}),
        (5000, 5, {"like_noise": False, "like_preset": False, "too_short": False}),
    ],
)
def test_a_rival_survives_only_if_the_data_look_like_it(monkeypatch, days, spell, expected):
    """Here the preset is played by a market with spells of 50 days, at another scale."""
    monkeypatch.setattr(targets, "_SAMPLES", 60)
    preset = np.array([targets.statistics_of(3 * stormy(days, seed)) for seed in range(1, 41)])
    data = targets.targets_of(stormy(days, 0, spell))
    assert (
        verdict.judge(data, days, data.values, preset, days).to_dict().items() >= expected.items()
    )


def test_a_true_rival_is_ruled_out_about_one_time_in_twenty():
    """The intervals are far too narrow here, so the rival is never called a good fit."""
    random = np.random.default_rng(0)

    def survives(shift):
        data, *runs = random.gamma(3, size=(60, 10))
        return verdict._survives(around(data + shift, 1e-6), np.array(runs), 500, 500)

    assert np.mean([survives(0) for _ in range(400)]) == pytest.approx(0.95, abs=0.033)
    assert not any(survives(20 * np.eye(10)[LEVERAGE]) for _ in range(50))


def test_the_fit_centres_the_clustering_rather_than_lean_for_one_other_moment():
    """One coordinate moves them all, but the first moment wants it at 0.4 and the six at 0.7."""
    positions = np.random.default_rng(0).random((60, DIMENSIONS))
    statistics = np.zeros((60, 10))
    statistics[:, CLUSTERING] = 4 * (positions[:, :1] - 0.7)
    statistics[:, 0] = 12 * (positions[:, 0] - 0.4)
    fitted = surface.ResponseSurface(positions, statistics, np.full(DIMENSIONS, 0.5), 0.5)
    position, _ = fitted.best(np.zeros(10), np.ones(10))
    # Plain least squares would leave each of the six 0.72 standard errors low.
    assert np.abs(fitted.at(position)[CLUSTERING]).max() < 0.2
