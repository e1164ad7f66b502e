"""`--growth`, `--growth-error` and the length of the year, on markets whose answer is known."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from market_core import InputError, analyze, fis, run

WALK = """import math
from market_core import Model, Parameter

def step(state, settings, random):
    state["x"] += settings["noise"] * random.standard_normal()
    return math.exp(state["x"])

MODEL = Model("walk", [Parameter("noise", 0.0, "")], lambda settings, random: {"x": 0.0}, step)
"""
ALL_IN = {"weights": "cash=0", "fractional": True, "capital": 1}


@pytest.fixture(autouse=True)
def walk_model(config_folder):
    (config_folder / "models").mkdir()
    (config_folder / "models" / "walk.py").write_text(WALK)


def walk(**settings):
    return {"model": "walk", **settings}


def futures(*sources, **options):
    with ThreadPoolExecutor(1) as executor:
        return fis(*sources, seed=1, executor=executor, **options).replicates


def test_the_final_value_has_the_variance_of_the_noise_and_of_the_growth():
    """Over T years of n days, ln value is N(T·ln(1 + g), n·σ² + (T·error)²)."""
    market = walk(noise=0.1, days=17, days_a_year=4)
    found = futures(market, replicates=400, growth=3, growth_error=0.1, **ALL_IN)
    logs = np.log(found.hold.final_value.values)
    assert stats.kstest(logs, stats.norm(4 * math.log(4), math.sqrt(0.16 + 0.16)).cdf).pvalue > 0.01
    assert stats.kstest(logs, stats.norm(4 * math.log(4), math.sqrt(0.16)).cdf).pvalue < 0.01


def test_the_error_leaves_the_markets_own_moves_alone():
    asked = {"replicates": 20, "days": 10} | ALL_IN
    both, noise, error = (
        futures(walk(noise=noise), growth_error=error, **asked).hold.final_value.values
        for noise, error in [(0.1, 2), (0.1, 0), (0, 2)]
    )
    assert both == pytest.approx(noise * error)


def test_the_assets_of_a_future_share_its_growth(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.toml").write_text('model = "walk"\ndays = 30')
    sources = tmp_path / "a.toml", tmp_path / "b.toml"
    found = futures(*sources, replicates=10, growth_error=5, friction=0, **ALL_IN)
    assert found.hold.final_value.values.std() > 0.1
    assert found.ratio.values == pytest.approx(1)


@pytest.mark.parametrize("growth", [-0.999, -0.95, 3, 1e6])
def test_any_growth_comes_true_in_the_scenarios_year(growth):
    result = fis(walk(days=731, days_a_year=365), growth=growth, **ALL_IN)
    assert result.hold.final_value == pytest.approx((1 + growth) ** 2, rel=1e-6)
    assert result.hold.annual_growth == pytest.approx(growth)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"growth": -1}, "above -1"),
        ({"growth": math.nan}, "growth"),
        ({"growth": 1e300}, "overflow"),
        ({"growth_error": 0.1}, "Add replicates="),
        ({"growth_error": -0.1, "replicates": 5}, "0 or more"),
        ({"growth_error": 1e308, "replicates": 5}, "too large or too small"),
    ],
)
def test_a_growth_that_cannot_be_computed_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        futures("walk", **options)


def test_yearly_figures_follow_the_year_of_a_run_folder(tmp_path):
    run(walk(noise=0.02, days_a_year=365), seed=1, out=tmp_path / "coin")
    coin, stock = analyze(tmp_path / "coin"), analyze(walk(noise=0.02), seed=1)
    assert np.array_equal(coin.series.values, stock.series.values)
    scale = math.sqrt(365 / 252)
    assert coin.performance.volatility == pytest.approx(stock.performance.volatility * scale)
    coins, stocks = (
        futures(walk(noise=0.02, days_a_year=year), replicates=3).hold.sharpe.values
        for year in (365, 252)
    )
    assert coins == pytest.approx(stocks * scale)


@pytest.mark.parametrize(
    ("rule", "days"),
    [("weekly", [0, 7, 14]), ("monthly", [0, 31, 61]), ("yearly", [0, 365, 730])],
)
def test_calendar_rules_follow_the_year(rule, days):
    result = fis(walk(noise=0.02, days_a_year=365), seed=1, rebalance=rule, fractional=True)
    assert result.ledger()["date"][:3].tolist() == days
    assert next(each for each in result.calendars if each.rebalance == rule).trades == (
        result.fis.trades
    )


def test_markets_with_different_years_are_refused():
    with pytest.raises(InputError, match="walk has 365, calm has 252"):
        fis(walk(days_a_year=365), "calm", days=20)
    with pytest.raises(InputError, match="same days_a_year"):
        fis(walk(days_a_year=365), benchmark=walk())


def test_the_report_says_what_was_assumed(cli):
    asked = "fis", "walk", "--replicates", 3, "--days", 20, "--workers", 1, "--growth", 0.07
    text = " ".join(cli(*asked, "--growth-error", 0.04, "--set", "days_a_year=365").out.split())
    # 1.07·exp(±1.645·0.04) is 1.002 and 1.143.
    assert "from 0.2% to 14.3%. A year has 365 trading days." in text
    assert "the same growth, 7.0% a year" in " ".join(cli(*asked).out.split())


def test_leads_that_differ_only_by_round_off_are_charted(cli):
    """Holding ends about 10^15 times as rich, so each lead is within a few bits of -100%."""
    market = "walk", "--set", "noise=0.01", "--set", "days_a_year=100", "--days", 101, "--seed", 1
    asked = "--replicates", 5, "--workers", 1, "--growth", 1e34, "--fractional"
    assert "-100.0%" in cli("fis", *market, *asked).out
