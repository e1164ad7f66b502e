import numpy as np
import pytest
from scipy import optimize, stats

from market_core import analyze, synthesize
from market_core.experiments.questions.cut_off import cut_off_sample
from market_core.stats.far_tails import fit_cut_off
from market_core.stats.moments import autocorrelation, moments
from market_core.stats.sampling import kurtosis_from_sampling, last_ticks, waits_between
from market_core.stats.tails import tails
from market_core.stats.wealth import gini, groups, pareto_tail


@pytest.fixture
def random():
    return np.random.default_rng(0)


def test_moments_match_scipy(random):
    values = random.gamma(2, size=500)
    found = moments(values)
    assert (found.std, found.skew, found.kurtosis) == pytest.approx(
        (values.std(), stats.skew(values), stats.kurtosis(values))
    )
    assert found.skew_significant
    false_alarms = [moments(row).skew_significant for row in random.standard_normal((600, 500))]
    assert np.mean(false_alarms) == pytest.approx(0.046, abs=0.025)


def test_autocorrelation_of_a_moving_average(random):
    found = autocorrelation(np.convolve(random.standard_normal(100_000), np.ones(4)))
    np.testing.assert_allclose(found.values[:5], [0.75, 0.5, 0.25, 0, 0], atol=0.02)


def test_the_tail_fit_matches_a_nonlinear_fit(random):
    returns = random.standard_t(4, 5000)
    sizes = np.sort(-(returns - returns.mean()) / returns.std())[::-1]
    sizes = sizes[sizes > 1]
    shares = np.log(np.arange(1, len(sizes) + 1) / 5000)
    fitted = optimize.curve_fit(
        lambda r, k, alpha, cutoff: k - alpha * np.log(r) - r / cutoff, sizes, shares
    )[0]
    tail = tails(returns).negative
    assert (tail.alpha, tail.cutoff) == pytest.approx(fitted[1:], rel=1e-4)


def test_far_tails_are_told_apart(random):
    cubic, exponential = tails(random.standard_t(3, 10**6)), tails(random.laplace(size=10**6))
    for tail in cubic.both:
        assert tail.far_tail == "cubic" and tail.hill == pytest.approx(3, abs=3 * tail.hill_error)
    assert [(tail.far_tail, tail.scales) for tail in exponential.both] == [
        ("exponential", False)
    ] * 2


@pytest.mark.parametrize(("alpha", "cutoff"), [(0.5, 2), (1.4, 10), (3, 5)])
def test_the_cut_off_fit_matches_a_general_optimiser(random, alpha, cutoff):
    sizes = cut_off_sample(random, alpha, cutoff, 5000)

    def misfit(law):
        return (
            -np.mean(np.log(law[0] / sizes + law[1]) - law[0] * np.log(sizes) - law[1] * sizes)
            - law[1]
        )

    best = optimize.minimize(misfit, [1, 1], bounds=[(0, 2), (1e-6, None)], tol=1e-12).x
    assert fit_cut_off(sizes) == pytest.approx(best, abs=0.002)
    assert alpha > 2 or best == pytest.approx((alpha, 1 / cutoff), rel=0.25)


def far_ends(draw, count=50):
    return [tail.far_tail for _ in range(count) for tail in tails(draw(20_000)).both]


@pytest.mark.parametrize("cutoff", [10, 100])
def test_the_thesis_s_cut_off_is_not_taken_for_the_cubic_law(random, cutoff):
    found = far_ends(lambda n: cut_off_sample(random, 1.4, cutoff, n) * random.choice([-1, 1], n))
    assert found.count("cubic") <= 2 and (cutoff > 10 or found.count("exponential") > 25)


@pytest.mark.parametrize("degrees", [2, 3])
def test_a_power_law_is_not_taken_for_a_cut_off(random, degrees):
    assert far_ends(lambda n: random.standard_t(degrees, n)).count("exponential") <= 5


@pytest.mark.parametrize("every", [0.25, 0.5, 1.5, 2.0])
@pytest.mark.parametrize("regular", [True, False])
def test_sampling_inflates_kurtosis_by_its_closed_form(random, every, regular):
    times = np.arange(600_000.0) if regular else np.cumsum(random.exponential(size=600_000))
    expected = 3 * (every % 1) * (1 - every % 1) / every**2 if regular else 3 / every
    ticks = last_ticks(times, every)
    sampled = np.diff(np.cumsum(random.standard_normal(len(times)))[ticks])
    assert moments(sampled).kurtosis == pytest.approx(expected, rel=0.04, abs=0.04)
    assert kurtosis_from_sampling(np.diff(ticks)) == pytest.approx(expected, rel=0.02)
    assert regular or waits_between(times).variation == pytest.approx(1, abs=0.01)


def test_poisson_brownian_motion_has_kurtosis_three_over_its_rate():
    steps = synthesize("poisson", rate=2, length=10**6, seed=1)["return"]
    assert (steps.var(), moments(steps).kurtosis) == pytest.approx((2, 1.5), rel=0.04)


def test_wealth(random):
    few = random.lognormal(size=200)
    assert gini(few) == pytest.approx(np.abs(few - few[:, None]).mean() / 2 / few.mean())
    trait = np.repeat([0.0, 1.25], 20_000)
    poor, rich = groups(random.lognormal(trait, 0.3), trait)
    assert (rich.log_mean, rich.log_std, rich.share / poor.share) == pytest.approx(
        (1.25, 0.3, np.exp(1.25)), rel=0.02
    )


def test_pareto_samples_pass(random):
    paretos = [pareto_tail(1 + random.pareto(1.5, 10_000)) for _ in range(300)]
    assert np.mean([each.is_pareto is True for each in paretos]) > 0.9
    assert np.mean([each.alpha for each in paretos]) == pytest.approx(1.5, rel=0.03)


@pytest.mark.parametrize("agents", [500, 2000, 10_000])
@pytest.mark.parametrize("gap", [0, 3])
def test_log_normal_samples_do_not_pass_even_in_two_groups(random, agents, gap):
    samples = random.lognormal(gap * (np.arange(agents) % 2), 1.5, (200, agents))
    found = [pareto_tail(each) for each in samples]
    assert np.mean([each.is_pareto is True for each in found]) < 0.05
    assert gap or np.mean([each.excess for each in found]) == pytest.approx(1, abs=0.05)


def test_few_agents_leave_pareto_undecided_and_not_denied(random):
    verdicts = [pareto_tail(1 + random.pareto(1.5, 500)).is_pareto for _ in range(300)]
    assert verdicts.count(None) > 100 and verdicts.count(False) < 30
    assert "equally rich" in pareto_tail(np.append(np.ones(950), 2 + random.random(50))).reason


def test_a_run_by_the_day_the_clock_and_the_tick():
    daily, clock, tick = (analyze("calm", seed=1, every=every) for every in (None, 1, "tick"))
    np.testing.assert_allclose(clock.steps, daily.steps, atol=1e-12)
    assert tick.steps.sum() == pytest.approx(daily.steps.sum())
    assert 'every="tick"' in daily.warnings[0] and not tick.warnings
    assert daily.annual_std == pytest.approx(daily.returns.std * np.sqrt(252))
