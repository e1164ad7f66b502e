"""The rule behind each open question's answer, tried on data for which the answer is known."""

import numpy as np
import pytest

from market_core import load_scenario
from market_core.experiments.questions import (
    adaptive,
    cut_off,
    first_order,
    microstructure,
    pareto,
    peaks,
    robustness,
    several_stocks,
)
from market_core.experiments.verdicts import Tally, side_of
from market_core.stats.sampling import waits_between
from market_core.stats.turning_points import peak_profile
from market_core.sweeps.measures import Observation, observe

SIZES = np.array([200.0, 500, 1000, 3000, 10_000])

RESPONSES = np.array([-0.34, -0.32, -0.3, -0.28, -0.26, -0.24, -0.2, -0.1, 0, 0.1, 0.2])

RUNS = cut_off.POOLS * cut_off.RUNS_PER_POOL


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.mark.parametrize(("fall", "least", "most"), [(0, 0, 2), (-0.25, 12, 20)])
def test_a_falling_exponent_is_told_from_a_constant_one(random, fall, least, most):
    exact = first_order.planted(fall, SIZES, RESPONSES)
    found = first_order.sharpening(SIZES, RESPONSES, exact[:, :, None])
    assert found.fall.mean == pytest.approx(fall, abs=0.01)
    noises = 0.025 * random.standard_normal((20, *exact.shape, 5))
    verdicts = first_order.control(fall, SIZES, RESPONSES, noises).tolist()
    assert least <= verdicts.count(1) <= most and not (fall and verdicts.count(0))


def tail_tests_of(runs):
    return cut_off.run_tail_tests(np.array([cut_off.summarize_run(run) for run in runs]))


@pytest.fixture(scope="module")
def clustered():
    return tail_tests_of(cut_off.clustered_cubic_runs(np.random.default_rng(1), RUNS))


def test_the_moments_of_the_cubic_law_diverge(random, clustered):
    found = tail_tests_of(random.standard_t(3, (RUNS, cut_off.DAYS)))
    assert found.verdict(clustered) in ("inverse cubic", "undecided") and found.cubic_score.mean > 0
    assert found.growth.mean == pytest.approx(1, abs=0.5)
    assert found.hill.mean == pytest.approx(3, abs=0.15)


def test_the_moments_of_a_cut_off_law_level_off(random, clustered):
    found = tail_tests_of(
        cut_off.cut_off_sample(random, 1.4, 10, cut_off.DAYS) for _ in range(RUNS)
    )
    assert found.verdict(clustered) == "cut off" and found.growth.mean < 0.2


def test_a_clustered_cubic_law_is_not_called_cut_off(random, clustered):
    found = tail_tests_of(cut_off.clustered_cubic_runs(random, RUNS))
    assert found.cubic_score.mean < 0 and found.verdict(clustered) == "undecided"


def test_a_steeper_power_law_is_neither(random, clustered):
    found = tail_tests_of(1 + random.pareto(5, (RUNS, cut_off.DAYS)))
    assert found.verdict(clustered) in ("thinner than cubic", "undecided")


def test_clusters_are_told_from_a_slow_rise_of_volatility(random):
    rising, spells = (
        adaptive.control([noise(random) for _ in range(40)])
        for noise in (adaptive.noise_with_rising_volatility, adaptive.noise_with_wild_spells)
    )
    assert rising.ever.yes <= 1 and spells.ever.yes >= 39
    assert adaptive.verdict([rising, spells], fixed=rising) == "Yes"
    assert adaptive.verdict([rising], fixed=rising) == "No"
    assert adaptive.verdict([spells], fixed=spells) == "Undecided"
    reversing = spells._replace(unpredictable_too=Tally(0, 40))
    assert "predictable" in adaptive.verdict([reversing], fixed=rising)


def test_pareto_s_law_needs_most_runs_of_one_market():
    assert pareto.verdict({"calm": Tally(0, 6), "wild": Tally(6, 6)}) == "Yes, for wild"
    assert pareto.verdict({"calm": Tally(0, 6), "wild": Tally(4, 6)}) == "Undecided"
    assert pareto.verdict({"calm": Tally(0, 6), "wild": Tally(0, 6)}) == "No"


def test_facts_are_gained_and_lost_as_they_were_planted():
    random = np.random.default_rng(1)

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
def test_a_planted_shift_of_the_critical_point_is_found(planted, side):
    random = np.random.default_rng(1)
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


def test_planted_sharp_peaks_are_found_and_a_random_walk_has_none():
    random = np.random.default_rng(1)

    def answer(series):
        return peaks.sharper(np.array([peaks.shapes(each)["asymmetry"] for each in series]))

    walks = np.cumsum(random.normal(size=(40, 5000)), axis=1)
    cusps = walks - 15 * np.abs(np.sin(np.arange(5000) * np.pi / 60))
    assert answer(walks) == "no (they are alike)"
    assert answer(cusps) == "yes" and answer(-cusps) == "no (troughs are sharper)"


def test_one_drifting_history_is_seldom_called_lopsided_unless_it_is():
    random = np.random.default_rng(1)

    def answers(histories):
        return [peaks.sharper(peaks.shapes_by_stretch(each)("asymmetry")) for each in histories]

    # A drift of 0.1 deviations a day is about three times a stock index's.
    walks = np.cumsum(random.normal(0.1, 1, size=(100, 6500)), axis=1)
    cusps = -15 * np.abs(np.sin(np.arange(6500) * np.pi / 60))
    by_chance = answers(walks)
    # Each false answer has a chance of 2.5%, so more than 8 in 100 would be one in a thousand.
    assert by_chance.count("yes") <= 8 and by_chance.count("no (troughs are sharper)") <= 8
    assert set(answers(walks[:10] + cusps)) == {"yes"}
    assert set(answers(walks[:10] - cusps)) == {"no (troughs are sharper)"}


@pytest.mark.parametrize(("shape", "word"), [(1, "as uneven"), (0.5, "burstier"), (2, "more")])
def test_waits_are_told_from_a_poisson_process(shape, word):
    random = np.random.default_rng(1)
    times = np.cumsum(random.gamma(shape, size=(8, 2000)), axis=1)
    variations = np.array([waits_between(each).variation for each in times])
    assert microstructure.wait_pattern(variations).startswith(word)


def test_the_shape_of_planted_spreads():
    random = np.random.default_rng(1)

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
