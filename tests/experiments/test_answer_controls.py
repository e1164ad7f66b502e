"""The rules that answer the thesis's open questions, tried where the answer is known."""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from market_core import reproduce
from market_core.experiments.experiment import Findings, Study
from market_core.experiments.questions import adaptive, cut_off, first_order, pareto
from market_core.experiments.questions.tally import Tally

SIZES = np.array([200.0, 500, 1000, 3000, 10_000])
RESPONSES = np.array([-0.34, -0.32, -0.3, -0.28, -0.26, -0.24, -0.2, -0.1, 0, 0.1, 0.2])
RUNS = cut_off.POOLS * cut_off.RUNS_PER_POOL


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.mark.parametrize("yes", [0, 5, 17, 24])
def test_a_tally_has_wilson_s_interval(yes):
    expected = stats.binomtest(yes, 24).proportion_ci(method="wilson")
    assert Tally(yes, 24).interval == pytest.approx(expected, abs=1e-4)
    assert Tally.of(np.array([1, 0, np.nan])) == (1, 3)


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


def test_a_folder_with_an_earlier_release_s_sweep_goes_on(tmp_path):
    small = {"model": "dsem", "agents": 20, "days": 50}
    earlier = replace(
        pareto.EXPERIMENT, studies={"wealth": Study(small, {}, 1)}, conclude=lambda _: Findings()
    )
    studies = {
        name: replace(study, scenario=small, replicates=1)
        for name, study in pareto.EXPERIMENT.studies.items()
    }
    with ThreadPoolExecutor(1) as thread:
        reproduce(earlier, out=tmp_path, seed=1, executor=thread)
        manifest = tmp_path / "pareto/wealth/sweep.json"
        gone = {"extra": "market_core.experiments.questions:richest"}
        manifest.write_text(json.dumps(json.loads(manifest.read_text()) | gone))
        found = reproduce(
            replace(pareto.EXPERIMENT, studies=studies), out=tmp_path, executor=thread
        )
    assert (found.seed, found.failed, len(found.questions)) == (1, 0, 1) and manifest.exists()
