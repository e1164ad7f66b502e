"""A user's strategy on one price file, against bt and backtesting.py"""

import io
import tempfile
import warnings
from contextlib import redirect_stderr
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import peer, race, show
from market_core import backtest

DAYS, WINDOW, CAPITAL = 30 * 252, 50, 1e6


def is_rising(closes: np.ndarray) -> bool:
    """The rule that all three follow: own the stock while it is above its recent mean."""
    return len(closes) >= WINDOW and closes[-1] > closes[-WINDOW:].mean()


def trend(view) -> float | None:
    rising = is_rising(view.prices)
    return None if rising == (view.shares > 0) else float(rising)


def with_ours(file: Path, fractional: bool) -> float:
    result = backtest(file, strategies=[trend], capital=CAPITAL, fractional=fractional)
    return result.strategies[0].final_value


def with_bt(bt, file: Path) -> float:
    """bt is quickest with signals worked out in advance, and orders only when they change."""
    prices = pd.read_csv(file, index_col=0, parse_dates=True)
    weights = (prices > prices.rolling(WINDOW).mean()).astype(float)
    changes = weights[weights["Close"].diff() != 0]
    steps = [bt.algos.WeighTarget(changes), bt.algos.Rebalance()]
    test = bt.Backtest(
        bt.Strategy("trend", steps), prices, initial_capital=CAPITAL, integer_positions=False
    )
    test.run()
    return test.strategy.values.iloc[-1]


def with_backtesting(backtesting, file: Path) -> float:
    """backtesting.py gets its mean in advance too, as its manual advises. Its shares are whole."""

    class Trend(backtesting.Strategy):
        def init(self) -> None:
            self.mean = self.I(lambda: self.data.Close.s.rolling(WINDOW).mean())

        def next(self) -> None:
            rising = self.data.Close[-1] > self.mean[-1]
            if rising and not self.position:
                self.buy()
            elif self.position and not rising:
                self.position.close()

    closes = pd.read_csv(file, index_col=0, parse_dates=True)["Close"]
    bars = pd.DataFrame(dict.fromkeys(("Open", "High", "Low", "Close"), closes))
    with (
        warnings.catch_warnings(action="ignore"),
        redirect_stderr(io.StringIO()),
    ):  # its progress bar
        test = backtesting.Backtest(bars, Trend, cash=CAPITAL, trade_on_close=True)
        return test.run()["Equity Final [$]"]


def main() -> None:
    closes = 50 * np.exp(np.cumsum(np.random.default_rng(1).normal(2e-4, 0.015, DAYS)))
    dates = pd.bdate_range("1990-01-01", periods=DAYS, name="Date")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "prices.csv"
        pd.DataFrame({"Close": closes}, dates).to_csv(file)
        if bt := peer("bt"):
            ours, theirs = race(lambda: with_ours(file, True), lambda: with_bt(bt, file))
            note = f"{ours:.3f} s against {theirs:.3f} s"
            show("A trend follower over 30 years: bt's time over ours", theirs / ours, note=note)
            gap = abs(with_ours(file, True) / with_bt(bt, file) - 1)
            show("  relative difference of the final values", gap, "", most=1e-9)
        if other := peer("backtesting"):
            ours, theirs = race(
                lambda: with_ours(file, False), lambda: with_backtesting(other, file), rounds=7
            )
            note = f"{ours:.3f} s against {theirs:.3f} s"
            show("The same: backtesting.py's time over ours", theirs / ours, note=note)
            gap = abs(with_ours(file, False) / with_backtesting(other, file) - 1)
            show("  relative difference of the final values", gap, "")
