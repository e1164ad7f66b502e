import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

from market_core import InputError, logperiodic
from support import real_data

DATES = pd.bdate_range("2005-01-03", periods=520)
DAYS = (DATES - DATES[-1]).days.to_numpy(float)


def formula(days, tc, m, omega, a, b, c, phase):
    return a + (tc - days) ** m * (b + c * np.cos(omega * np.log(tc - days) + phase))


def planted(form, seed, noise=0.01):
    curve = formula(DAYS, 40, 0.45, 8, 5, -0.06, 0.003, 1)
    prices = (np.exp(curve) if form == "log-price" else 100 * (curve - 3)) * np.exp(
        np.random.default_rng(seed).normal(0, noise, 520)
    )
    return pd.Series(prices, DATES)


def random_walk(seed, length=520):
    steps = np.random.default_rng(seed).normal(3e-4, 0.012, length)
    return pd.Series(100 * np.exp(np.cumsum(steps)), pd.bdate_range("2005-01-03", periods=length))


@pytest.mark.parametrize("form", ["log-price", "thesis"])
def test_planted_parameters_are_recovered_under_noise(form):
    results = [logperiodic(planted(form, seed), form=form) for seed in range(30)]
    found = np.array(
        [(each.curve.days_ahead, each.curve.exponent, each.curve.omega) for each in results]
    )
    assert (np.abs(found - [40, 0.45, 8]).max(axis=0) < [10, 0.06, 0.5]).all()
    truth = results[0].series.days[-1] + 40
    assert np.mean([each.tc_low <= truth <= each.tc_high for each in results]) >= 0.85
    assert all(each.is_bubble and each.tc_high - each.tc_low < 20 for each in results)


@pytest.mark.parametrize("form", ["log-price", "thesis"])
@pytest.mark.parametrize("seed", range(4))
def test_the_parameters_give_the_chi2_and_no_random_start_beats_it(form, seed):
    prices = random_walk(seed)
    curve = logperiodic(prices, form=form).curve

    def misses(parameters):
        values = formula(DAYS, *parameters)
        return np.log(prices.to_numpy()) - (
            values if form == "log-price" else np.log(np.maximum(values, 1e-9))
        )

    ours = curve.days_ahead, curve.exponent, curve.omega, curve.a, curve.b, curve.c, curve.phase
    assert np.sum(misses(ours) ** 2) == pytest.approx(curve.chi2, rel=1e-8)
    low, high = [1, 0.01, 2, *[-np.inf] * 4], [-DAYS[0] / 3, 0.99, 15, *[np.inf] * 4]
    level = 4.6 if form == "log-price" else 100
    for shape in np.random.default_rng(0).uniform(low[:3], high[:3], (12, 3)):
        rival = least_squares(
            misses,
            [*shape, level, 0, level / 1e4, 1],
            bounds=(low, high),
            x_scale="jac",
            max_nfev=150,
        )
        assert curve.chi2 <= 2 * rival.cost * 1.001


def test_omega_can_be_fixed_and_a_fit_on_a_bound_says_so():
    fixed = logperiodic(planted("log-price", 0), omega=8)
    assert (fixed.curve.omega, fixed.at_bounds, fixed.scaling_ratio) == (
        8,
        False,
        pytest.approx(np.exp(np.pi / 4)),
    )
    steady = logperiodic(pd.Series(np.exp(DAYS / 1000), DATES))
    assert steady.at_bounds and not steady.is_bubble


def test_the_crash_of_1987():
    result = logperiodic(
        real_data("series/djia_1900_2000.csv"), start="1985-07-01", end="1987-08-25"
    )
    curve = result.curve
    assert (
        round(curve.chi2, 6),
        result.tc_date,
        round(curve.exponent, 3),
        round(curve.omega, 3),
    ) == (0.247560, "1988-02-13", 0.536, 9.805)


def test_changing_later_prices_changes_no_earlier_forecast():
    prices = random_walk(1, 400)
    changed = pd.concat([prices[:300], random_walk(2, 450)[300:]])
    first, second = (
        [
            (each.date, each.days_ahead, each.alarm)
            for each in logperiodic(series, walk_forward=True).walk_forward.forecasts
            if each.row < 300
        ]
        for series in (prices, changed)
    )
    assert first == second and len(first) == 49


def test_a_planted_crash_is_a_hit_and_the_score_adds_up():
    bubble = planted("log-price", 0, 0.003)
    after = pd.Series(
        bubble.iloc[-1] * 0.7, pd.bdate_range(DATES[-1] + pd.Timedelta(days=1), periods=80)
    )
    trial = logperiodic(pd.concat([bubble, after]), walk_forward=True, step=5).walk_forward
    scored = [each for each in trial.forecasts if each.crashed is not None]
    assert trial.score.hits >= 2 and trial.score.hit_rate > trial.base_rate
    assert trial.score.hits + trial.score.false_alarms == sum(each.alarm for each in scored)
    assert (
        trial.base_rate == np.mean([each.crashed for each in scored])
        and trial.forecasts[-1].crashed is None
    )


@pytest.mark.parametrize(
    ("prices", "options", "message"),
    [
        (np.arange(1.0, 9), {}, "8 of 30"),
        (np.ones(90), {}, "do not vary"),
        (np.arange(1.0, 50), {"walk_forward": True}, "Too few points"),
        (np.arange(1.0, 50), {"step": 3}, "Add walk_forward=True"),
        (np.arange(1.0, 50), {"omega": 0}, "omega must be"),
    ],
)
def test_bad_input(prices, options, message):
    with pytest.raises(InputError, match=message):
        logperiodic(prices, **options)


def test_the_command(cli):
    random_walk(0).to_csv("a.csv")
    assert {"tc_date", "exponent", "omega", "chi2", "quality", "at_bounds"} <= set(
        cli("logperiodic", "a.csv", "--json").json
    )
    outcome = cli(
        "logperiodic", "calm", "--days", 400, "--seed", 1, "--walk-forward", "--plot", "a.png"
    )
    assert "base rate" in " ".join(outcome.out.split()) and "research tool" in outcome.out
