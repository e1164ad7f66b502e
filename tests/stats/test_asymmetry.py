"""The leverage effect, its interval, and the skew over 20 steps."""

import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from market_core import analyze, run, sweep
from market_core.stats.asymmetry import asymmetry, leverage, skew_20
from market_core.stats.synthesis import exact_fgn
from support import real_data


@pytest.fixture
def random():
    return np.random.default_rng(0)


def garch(random, after_fall, after_rise, length=2500, samples=200):
    """Rows of GJR-GARCH returns. With equal weights it is plain GARCH, which has no leverage."""
    returns, variance = random.standard_normal((length + 200, samples)), np.ones(samples)
    for day in returns:
        day *= np.sqrt(variance)
        variance = 0.02 + np.where(day < 0, after_fall, after_rise) * day**2 + 0.9 * variance
    return returns[200:].T


def intervals(samples):
    return np.array([(each.low, each.high) for each in map(asymmetry, samples)]).T


def test_the_figures_agree_with_their_plain_definitions(random):
    returns = 0.3 + garch(random, 0.16, 0, samples=1)[0]
    sizes = abs(returns - returns.mean())
    plain = np.mean([stats.pearsonr(returns[:-lag], sizes[lag:])[0] for lag in range(1, 11)])
    sums = [returns[start : start + 20].sum() for start in range(len(returns) - 19)]
    found = asymmetry(returns)
    assert found.leverage == leverage(returns) == pytest.approx(plain, abs=5e-4)
    assert found.skew_20 == skew_20(returns) == pytest.approx(stats.skew(sums))


def test_the_interval_of_gaussian_noise_has_its_closed_form(random):
    found = asymmetry(random.standard_normal(100_000))
    error = 1 / math.sqrt(10 * 100_000)  # the mean of ten independent correlations
    assert 1.9 * error < (found.high - found.low) / 2 < 3 * error


@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_a_mirror_image_has_the_opposite_figures_at_any_scale(random, scale):
    returns = random.standard_t(3, 500)
    found, mirrored = asymmetry(returns), asymmetry(-scale * returns)
    assert [mirrored.leverage, mirrored.low, mirrored.high, mirrored.skew_20] == pytest.approx(
        [-found.leverage, -found.high, -found.low, -found.skew_20]
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda random: random.standard_normal((400, 500)),
        lambda random: random.standard_t(3, (400, 500)),
        lambda random: garch(random, 0.09, 0.09, length=500, samples=400),
        lambda random: [exact_fgn(0.8, 500, random)[0] for _ in range(400)],
    ],
    ids=["Gaussian", "Student", "GARCH", "trending"],
)
def test_the_interval_seldom_finds_leverage_where_there_is_none(random, make):
    low, high = intervals(make(random))
    assert np.mean((low > 0) | (high < 0)) < 0.08  # 5%, and three errors of 400 samples


def test_the_interval_finds_leverage_where_there_is_some_and_holds_its_value(random):
    samples = garch(random, 0.15, 0)
    low, high = intervals(samples)
    truth = leverage(samples.ravel())
    assert np.mean(high < 0) > 0.9
    assert np.mean((low < truth) & (truth < high)) > 0.9


@pytest.mark.parametrize("name", ["sp500", "cac40", "nikkei225", "nasdaq100"])
def test_real_indices_are_wilder_after_falls(name):
    closes = np.loadtxt(real_data(f"indices/{name}.csv"), delimiter=",", skiprows=1, usecols=1)
    found = asymmetry(np.diff(np.log(closes))[-6750:])
    assert -0.1 < found.leverage < found.high < 0 and found.skew_20 < 0


@pytest.mark.parametrize(
    "returns",
    [[], [0.1], range(199), [0.0] * 500, [0.1, -0.1] * 250, [math.inf, *range(500)]],
    ids=["none", "one", "few", "still", "one size", "infinite"],
)
def test_returns_that_cannot_be_measured_give_a_reason(returns):
    returns = np.array(returns, float)
    found = asymmetry(returns)
    assert found.reason
    assert np.isnan([leverage(returns), found.leverage, found.low, found.high]).all()


@pytest.mark.parametrize("moves", [[1], [-1, 1]])
def test_a_move_or_two_prove_nothing(moves):
    found = asymmetry(np.concatenate([np.zeros(110), moves, np.zeros(400)]))
    assert -1 <= found.low < 0 < found.high <= 1


def test_a_tiny_file_has_nulls(cli):
    Path("a.csv").write_text("Close\n100\n50\n100\n110\n")
    found = cli("analyze", "a.csv", "--json").json["asymmetry"]
    assert [found[key] for key in ("leverage", "low", "high", "skew_20")] == [None] * 4
    assert found["reason"] == "too little data (3 of 200 returns)"
    assert "wilder" not in cli("analyze", "a.csv").out


@pytest.mark.parametrize(
    ("weights", "answer"),
    [((0.16, 0), "Yes:"), ((0, 0.16), "No, rises do:"), ((0, 0), "No sign of it:")],
)
def test_the_report_answers_in_plain_words(cli, random, weights, answer):
    np.savetxt("a.csv", garch(random, *weights, samples=1)[0], header="return", comments="")
    report = cli("analyze", "a.csv", "--kind", "returns", "--full").out
    found = analyze("a.csv", kind="returns").asymmetry
    assert f"Do falls make the market wilder? {answer} leverage effect" in report
    assert f"effect {found.leverage:z.3f}" in report
    assert f"over 20 steps {found.skew_20:z.2f}" in report


def test_a_sweep_measures_both_figures(tmp_path):
    with ThreadPoolExecutor(1) as thread:
        row = sweep("calm", out=tmp_path, days=250, seed=1, executor=thread).table()
    closes = run("calm", days=250, seed=int(row["seed"][0])).table("days")["price"]
    returns = np.diff(np.log(closes))
    assert (row["leverage"][0], row["skew_20"][0]) == (leverage(returns), skew_20(returns))
