"""The rules of the experiment `memory`, tried on data for which the answer is known."""

from types import SimpleNamespace

import numpy as np
import pytest

from market_core.experiments.questions import collapse, memory
from market_core.experiments.verdicts import Tally
from market_core.stats.synthesis import exact_fgn

RESPONSES = np.linspace(0.3, 0.85, 12)
REPLICATES = tuple(memory.EXPERIMENTS[0].studies[size].replicates for size in ("small", "large"))


@pytest.fixture
def random():
    return np.random.default_rng(0)


def test_the_intervals_hold_a_planted_middle_and_width(random):
    chance = 1 / (1 + 81 ** ((RESPONSES - 0.55) / 0.3))  # 90% at 0.4, and 10% at 0.7
    fits = [
        collapse.Collapse.of(RESPONSES, random.random((12, 24)) < chance[:, None])
        for _ in range(100)
    ]
    for found, planted in ([f.middle for f in fits], 0.55), ([f.width for f in fits], 0.3):
        assert sum(each.low <= planted <= each.high for each in found) >= 88
        assert np.mean([each.best for each in found]) == pytest.approx(planted, abs=0.02)
        assert max(each.high - each.low for each in found) < 0.25


@pytest.mark.parametrize(("narrowing", "truth"), [(1, False), (0.1, True)])
def test_a_narrowing_collapse_is_told_from_a_steady_one(random, narrowing, truth):
    widths = 0.3, 0.3 * narrowing
    verdicts = [collapse.control(RESPONSES, widths, REPLICATES, 100, random) for _ in range(60)]
    assert verdicts.count(truth) >= 45 and verdicts.count(not truth) <= 4


@pytest.mark.parametrize(("narrowing", "truth"), [(1, False), (0.1, True)])
def test_a_collapse_as_narrow_as_dsem_s_is_seldom_misjudged(random, narrowing, truth):
    widths = 0.14, 0.14 * narrowing
    verdicts = [collapse.control(RESPONSES, widths, REPLICATES, 100, random) for _ in range(200)]
    assert verdicts.count(not truth) <= 5 < verdicts.count(truth)


@pytest.mark.parametrize("remembers", [True, False])
def test_runs_that_never_change_decide_nothing(random, remembers):
    falling = collapse.Collapse.of(
        RESPONSES, np.repeat(RESPONSES[:, None], 24, 1) < random.normal(0.55, 0.1, (12, 24))
    )
    flat = collapse.Collapse.of(RESPONSES, np.full((12, 6), remembers))
    assert collapse.sharpens(falling, flat, 100) is None


def test_failed_runs_are_left_out(random):
    runs = (RESPONSES[:, None] < random.normal(0.55, 0.1, (12, 6))) * 1.0
    with_failures = np.hstack([runs, np.full((12, 6), np.nan)])
    assert (
        collapse.Collapse.of(RESPONSES, with_failures).middle
        == collapse.Collapse.of(RESPONSES, runs).middle
    )


def test_memory_explains_the_claim_only_if_it_alone_fails():
    most, half, few = Tally(22, 24), Tally(12, 24), Tally(2, 24)
    assert memory.explains_claim(fat=most, short_memory=few, clustered=most) is True
    assert memory.explains_claim(fat=most, short_memory=most, clustered=most) is False
    assert memory.explains_claim(fat=few, short_memory=few, clustered=most) is False
    assert memory.explains_claim(fat=most, short_memory=half, clustered=most) is None


def test_the_short_exponents_of_planted_noise(random):
    noise = SimpleNamespace(tick_returns=exact_fgn(0.25, 2**16, random)[0])
    assert list(memory.short_hurst_exponents(noise).values()) == pytest.approx([0.25] * 2, abs=0.03)


def test_the_estimate_of_memory_collapses_without_a_transition(random):
    assert memory.smooth_memory(0.3, random) > 100 > 10 > memory.smooth_memory(0.45, random)
