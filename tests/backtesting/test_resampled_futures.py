"""Futures of price files, on prices whose answer is known."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from market_core import InputError, fis
from market_core.backtesting.accounts import ACTION
from market_core.backtesting.future_results import wilson_interval
from market_core.backtesting.resampling import Resampling

ALL_IN = {"weights": "cash=0", "fractional": True, "capital": 1}


def futures(*sources, **options):
    with ThreadPoolExecutor(1) as executor:
        return fis(*sources, executor=executor, **{"seed": 1, "replicates": 8} | options).replicates


def walk(rows, seed=1):
    return 50 * np.exp(np.cumsum(np.random.default_rng(seed).normal(0, 0.02, rows)))


def steady(rows, frequency, step):
    dates = pd.date_range("2001-01-01", periods=rows, freq=frequency)
    return pd.Series(step ** np.arange(rows), dates)


@pytest.mark.parametrize(("count", "block"), [(10, 1), (95, 9), (3000, 250)])
def test_a_future_is_whole_blocks_of_the_same_rows_for_every_asset(count, block):
    numbered = np.arange(count)[:, None] * [1e-6, -2e-6]
    prices = np.exp(np.cumsum(np.vstack([[0, 0], numbered]), axis=0))
    past = Resampling.of(prices, np.zeros(0, ACTION))
    starts = set()
    for seed in range(20):
        future = past.prices([seed], 3 * block + 1)
        rows = np.round(np.diff(np.log(future), axis=0) / [1e-6, -2e-6]).astype(int)
        assert np.array_equal(future[0], prices[-1]) and np.array_equal(rows[:, 0], rows[:, 1])
        blocks = rows[:, 0].reshape(3, block)
        assert np.array_equal(blocks, (blocks[:, :1] + np.arange(block)) % count)
        starts |= set(blocks[:, 0])
    assert len(starts) >= 10


def test_rebalancing_gains_nothing_between_twins_but_does_between_strangers():
    asked = ALL_IN | {"friction": 0}
    twins = futures({"A": walk(500), "B": 2 * walk(500)}, **asked)
    strangers = futures({"A": walk(500), "B": walk(500, 2)}, **asked)
    assert twins.ratio.values == pytest.approx(1) and twins.fis_wins == 0
    assert strangers.ratio.values.std() > 0.005


@pytest.mark.parametrize(("growth", "final"), [(None, 1.01**24), (0, 1), (0.5, 2.25)])
def test_monthly_prices_keep_their_growth_unless_it_is_replaced(growth, final):
    found = futures(steady(60, "MS", 1.01), days=504, growth=growth, **ALL_IN)
    assert found.hold.final_value.values == pytest.approx(final)
    assert found.growth == pytest.approx(math.sqrt(final) - 1)


def test_the_growth_error_spreads_the_futures_of_a_file():
    found = futures(steady(99, "W", 1.001), replicates=200, days=504, growth_error=0.1, **ALL_IN)
    expected = stats.norm(104 * math.log(1.001), 0.2)
    assert stats.kstest(np.log(found.hold.final_value.values), expected.cdf).pvalue > 0.01


def test_calendar_rules_and_deposits_follow_the_futures_length():
    flat = steady(30, "MS", 1.0)
    found = futures(flat, days=1260, deposit=10, **ALL_IN)
    assert found.hold.final_value.values == pytest.approx(1 + 10 * 60)
    moving = flat * walk(30)
    found = futures(moving, days=1260, rebalance="yearly", commission=0.01, fractional=True)
    assert found.fis.commissions.values == pytest.approx(0.06)


def test_a_split_is_no_return_and_a_takeover_is_refused(tmp_path):
    prices = steady(40, "D", 1.0)
    prices.iloc[20:] = 0.5
    table = pd.DataFrame({"A": prices, "B": steady(40, "D", 1.0)})
    actions = tmp_path / "actions.csv"
    actions.write_text("date,action,asset,ratio,into\n2001-01-21,split,A,2,\n")
    assert futures(table, actions=actions, **ALL_IN).hold.final_value.values == pytest.approx(1)
    actions.write_text("date,action,asset,ratio,into\n2001-01-21,takeover,A,1,B\n")
    with pytest.raises(InputError, match="same assets throughout"):
        futures(table, actions=actions, **ALL_IN)


def test_a_drawn_seed_is_stored_and_repeats_the_futures():
    first, second = futures(walk(100), seed=None), futures(walk(100), seed=None)
    assert first.seed != second.seed
    assert futures(walk(100), seed=first.seed).to_dict() == first.to_dict()


@pytest.mark.parametrize(
    ("sources", "options", "message"),
    [
        ([[1.0, 2.0, 3.0]], {}, "too few"),
        ([walk(50), "calm"], {"seed": None}, "only files, or only scenarios"),
        ([walk(50), "calm"], {}, "only files, or only scenarios"),
        ([walk(50)], {"replicates": None}, "Add replicates="),
        ([walk(50)], {"replicates": None, "seed": None, "growth": 0.1}, "Add replicates="),
        ([walk(50)], {"days": 1}, "days"),
        ([walk(50)], {"days": 9_000_000}, "too long"),
    ],
)
def test_futures_that_cannot_be_made_are_refused(sources, options, message):
    with pytest.raises(InputError, match=message):
        futures(*sources, **options)


def test_markets_with_one_seed_are_said_to_share_their_news():
    shared = fis("calm", "trending", seed=7, days=200)
    returns = np.diff(np.log(shared.calendar.prices), axis=0)
    assert f"a correlation of {np.corrcoef(returns.T)[0, 1]:.2f}" in shared.warnings[-1]
    assert not any("share seed" in each for each in fis("calm", "trending", days=20).warnings)


@pytest.mark.parametrize(("wins", "count"), [(0, 1), (0, 50), (7, 20), (50, 50)])
def test_the_interval_of_a_share_is_wilsons(wins, count):
    expected = stats.binomtest(wins, count).proportion_ci(method="wilson")
    assert wilson_interval(wins, count) == pytest.approx(tuple(expected))


def test_the_report_fits_a_screen_and_says_what_resampling_cannot_show(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    pd.Series(walk(300), pd.bdate_range("2001-01-01", periods=300), name="A").to_csv(
        tmp_path / "a.csv"
    )
    text = cli("fis", tmp_path / "a.csv", "--replicates", 5, "--workers", 1).out
    assert len(text.splitlines()) <= 30
    assert "cannot show a move that the past lacks" in " ".join(text.split())
