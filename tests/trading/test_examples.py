"""The example strategies do what their first lines say."""

import numpy as np
import pytest

from market_core import backtest, run
from market_core.trading.strategy import View, load_strategy
from support import ROOT

NAMES = ["trend", "contrarian", "volatility_target"]
PATHS = {name: ROOT / "docs" / "examples" / f"{name}.py" for name in NAMES}
RISING, FALLING = np.linspace(1, 2, 60), np.linspace(2, 1, 60)


def answer(name, prices, cash=1.0, shares=0.0):
    return load_strategy(PATHS[name])(View(len(prices), prices, cash, shares))


def zigzag(yearly_volatility):
    return np.exp(np.arange(60) % 2 * yearly_volatility / np.sqrt(252))


def test_the_trend_follower_buys_what_rises_and_trades_only_to_change_sides():
    assert answer("trend", RISING) == 1
    assert answer("trend", FALLING, cash=0.0, shares=1.0) == 0
    assert answer("trend", FALLING) is None
    both = np.column_stack([RISING, FALLING])
    assert answer("trend", both, shares=np.zeros(2)).tolist() == [0.5, 0]
    assert answer("trend", both, shares=np.array([0.5, 0])) is None


def test_the_contrarian_buys_what_has_fallen():
    assert (answer("contrarian", RISING), answer("contrarian", FALLING)) == (0, 1)
    assert answer("contrarian", np.column_stack([RISING, FALLING])).tolist() == [0, 0.5]


def test_the_volatility_target_holds_a_quarter_of_a_stock_four_times_too_wild():
    assert answer("volatility_target", zigzag(0.4)) == pytest.approx(0.25)
    assert answer("volatility_target", zigzag(0)) == 1
    both = np.column_stack([zigzag(0.4), zigzag(0.05)])
    assert answer("volatility_target", both) == pytest.approx([0.125, 0.5])


@pytest.mark.parametrize("name", NAMES)
def test_each_trades_as_the_guest(name):
    assert run("index", days=300, seed=1, strategy=PATHS[name]).guest["orders"] > 1


@pytest.mark.parametrize("source", ["index", "basket"])
def test_each_trades_in_a_backtest_of_one_asset_or_several(source):
    result = backtest(source, strategies=list(PATHS.values()), days=300, seed=1).to_dict()
    assert {each["name"] for each in result["strategies"] if each["trades"] > 1} == set(NAMES)
