"""The rule behind each answer, tried where the answer is known."""

import numpy as np
import pytest

from market_core import load_scenario
from market_core.experiments.questions import (
    microstructure,
    peaks,
    robustness,
    several_stocks,
)
from market_core.experiments.questions.wording import by_case, side_of
from market_core.stats.sampling import waits_between
from market_core.stats.turning_points import peak_profile
from market_core.sweeps.measures import Observation, observe


@pytest.fixture
def random():
    return np.random.default_rng(1)


def test_a_ruling_needs_the_whole_interval():
    scatter = np.array([-1.0, 1.0] * 8)  # an interval of ±0.55
    sides = [side_of(mean + scatter, 0, 0.7) for mean in (0, 0.3, 0.6, -0.6, np.nan)]
    assert sides == ["level", "undecided", "above", "below", "undecided"]
    assert by_case("abc", ["no", "yes", "no"]) == "no for a and c, yes for b"


def test_facts_are_gained_and_lost_as_they_were_planted(random):
    def held(sizes):
        walks = np.exp(np.cumsum(0.01 * sizes * random.normal(size=(12, 2000)), axis=1))
        found = [robustness.verdicts(Observation(None, walk, {})) for walk in walks]
        keys = "fat_tails", "no_memory", "clustered_volatility"
        return [np.array([each[key] for each in found]) for key in keys]

    steady, spells = held(1), held(np.resize(np.repeat([3, 1, 1, 1], 100), 2000))
    assert list(map(robustness.change, steady, spells)) == ["gained", "kept", "gained"]
    assert list(map(robustness.change, steady, held(1))) == ["absent", "kept", "absent"]
    assert robustness.survival(set(map(robustness.change, spells, steady))) == "Not always"
    assert robustness.survival(set(map(robustness.change, spells, spells))) == "Yes"
    assert robustness.survival({"kept", "undecided"}) == "Undecided"


@pytest.mark.parametrize(("planted", "side"), [(1, "level"), (1.06, "above"), (0.95, "below")])
def test_a_planted_shift_of_the_critical_point_is_found(planted, side, random):
    responses = np.array([0.6, 0.75, 0.9])
    dampings = 0.8 * (1 - responses / planted) * random.lognormal(0, 0.02, (8, 3))
    points = np.array([several_stocks.critical_point(responses, each) for each in dampings])
    assert points.mean() == pytest.approx(planted, abs=0.01) and side_of(points, 1, 0.02) == side


def test_one_stock_has_the_critical_point_of_dsem():
    def point(**model):
        responses = np.array([0.6, 0.75, 0.9] * 4)
        market = {"agents": 120, "friction": "0.001..0.005", "days": 400} | model
        dampings = [
            several_stocks.damping(observe(load_scenario(market, price_response=each, seed=seed)))
            for seed, each in enumerate(responses)
        ]
        return several_stocks.critical_point(responses, np.array([d["damping"] for d in dampings]))

    dsem = point(model="dsem")
    assert dsem == pytest.approx(1, abs=0.05)
    assert point(model="basket", stocks=1) == pytest.approx(dsem, abs=0.02)


def test_a_peak_profile_by_hand():
    assert peak_profile(np.array([0.0, 3, 1, 2, 2, 0]), 1).tolist() == [2, 0, 1]
    assert np.isnan([peak_profile(each, 2) for each in (np.arange(9.0), np.ones(3))]).all()


def test_planted_sharp_peaks_are_found_and_a_random_walk_has_none(random):
    def answer(series):
        return peaks.sharper(np.array([peaks.shapes(each)["asymmetry"] for each in series]))

    walks = np.cumsum(random.normal(size=(40, 5000)), axis=1)
    cusps = walks - 15 * np.abs(np.sin(np.arange(5000) * np.pi / 60))
    assert answer(walks) == "no, they are alike"
    assert answer(cusps) == "yes" and answer(-cusps) == "no, troughs are sharper"


@pytest.mark.parametrize(("shape", "word"), [(1, "as uneven"), (0.5, "burstier"), (2, "more")])
def test_waits_are_told_from_a_poisson_process(shape, word, random):
    times = np.cumsum(random.gamma(shape, size=(8, 2000)), axis=1)
    variations = np.array([waits_between(each).variation for each in times])
    assert microstructure.wait_pattern(variations).startswith(word)


def test_the_shape_of_planted_spreads(random):
    def shape(samples):
        found = [microstructure.spread_measures(each) for each in samples]
        columns = (np.array([each[key] for each in found]) for key in ("overlap", "spread_skew"))
        return microstructure.spread_shape(*columns)

    assert shape(random.normal(1, 1, (8, 2000))) == "mostly positive and symmetric"
    assert shape(0.1 - random.exponential(1, (8, 2000))) == "mostly negative and skewed downwards"


def test_the_spread_is_twice_the_friction_until_news_divides_the_agents():
    def spreads(news):
        market = {"model": "dsem", "friction": 0.01, "news_response": news, "days": 50}
        return microstructure.spreads_of(load_scenario(market, seed=1))

    assert spreads(0) == pytest.approx(2 * np.log(1.01))
    divided = spreads("0..0.1")
    assert divided.max() <= 2 * np.log(1.01) and divided.min() < 0 and 40 < len(divided) < 70
