import numpy as np
import pytest
from scipy import signal, stats

from market_core.stats.memory import (
    ranks,
    variance_ratio,
    variance_ratio_hurst,
    variance_ratio_z_score,
)
from market_core.stats.nine_moments import nine_moments
from market_core.stats.stylized_facts import stylized_facts_of
from market_core.stats.synthesis import exact_fgn
from market_core.stats.thesis_facts import thesis_facts


@pytest.fixture
def random():
    return np.random.default_rng(0)


def words(returns):
    return [fact.word for fact in stylized_facts_of(returns).named().values()]


def moody(length, random):
    return random.standard_normal(length) * np.exp(0.8 * exact_fgn(0.9, length, random)[0])


@pytest.mark.parametrize(
    ("make", "truth"),
    [
        (lambda n, random: random.standard_normal(n), "no unpredictable steady"),
        (lambda n, random: random.standard_t(3, n), "yes unpredictable steady"),
        (lambda n, random: exact_fgn(0.2, n, random)[0], "no reverse steady"),
        (lambda n, random: exact_fgn(0.8, n, random)[0], "no trend steady"),
        (moody, "yes unpredictable clustered"),
    ],
)
def test_verdicts_on_known_series(random, make, truth):
    found = np.array([words(make(2500, random)) for _ in range(50)])
    right = found == truth.split()
    assert (right.mean(axis=0) >= 0.8).all()
    assert ((right | (found == "unclear")).mean(axis=0) >= 0.95).all()


def test_standing_still_is_neither_fat_tails_nor_clustering(random):
    trading = np.repeat(random.random(500) < 0.5, 10)
    halted = random.standard_normal(5000) * trading
    assert words(halted) == ["unclear", "unpredictable", "unclear"]
    assert "no move" in stylized_facts_of(halted).fat_tails.evidence
    assert words(moody(5000, random) * trading) == ["yes", "unpredictable", "clustered"]


def test_too_few_or_constant_returns_get_no_verdict(random):
    assert words(random.standard_normal(511)) == words(np.zeros(600)) == ["unclear"] * 3


def test_the_thesis_criteria(random):
    def met(returns):
        return [fact.holds for fact in thesis_facts(returns).named().values()]

    noise = random.standard_normal(20_000)
    assert met(noise) == [False, True, False]
    assert met(random.standard_t(2.5, 20_000))[0] is True
    assert met(moody(20_000, random))[2] is True
    assert met(np.diff(noise))[1] is False


def test_the_variance_ratio_matches_its_closed_forms(random):
    lags = np.arange(1, 20)
    autoregression = signal.lfilter([1], [1, -0.5], random.standard_normal(200_000))
    expected = 1 + 2 * np.sum((1 - lags / 20) * 0.5**lags)
    assert variance_ratio(autoregression) == pytest.approx(expected, rel=0.03)
    assert variance_ratio_hurst(exact_fgn(0.3, 100_000, random)[0]) == pytest.approx(0.3, abs=0.01)
    assert variance_ratio_hurst(np.tile([1.0, -1.0], 100)) == pytest.approx(0)
    assert np.isnan(variance_ratio_hurst(np.ones(100)))


def test_the_ratio_score_is_standard_under_changing_volatility(random):
    scores = [variance_ratio_z_score(moody(2000, random)) for _ in range(300)]
    assert np.std(scores) == pytest.approx(1, abs=0.15)


def test_ranks_match_scipy(random):
    values = random.integers(20, size=300).astype(float)
    assert ranks(values).tolist() == stats.rankdata(values).tolist()


def test_nine_moments_of_a_pareto_law_and_of_a_slow_volatility(random):
    pareto = (1 + random.pareto(4, 400_000)) * random.choice([-0.01, 0.01], 400_000)
    assert nine_moments(pareto) == pytest.approx([0, 1 / 4, 4 / 3, *[0] * 6], abs=0.01)
    wave = 0.01 * (2 + np.sin(2 * np.pi * np.arange(400_000) / 400))
    lags = np.array([1.5, 5, 10, 25, 50, 100])
    assert nine_moments(wave)[3:] == pytest.approx(np.cos(2 * np.pi * lags / 400), abs=0.001)
