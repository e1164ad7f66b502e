"""The backtest against bt and ffn, and the log-periodic fit against random starts and lppls"""

import math
import random
import statistics
import warnings
from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from benchmarks.measure import DATA, peer, race, seconds, show
from market_core import fis, logperiodic, read_prices
from market_core.backtesting.backtest import Plan, rebalance_through
from market_core.backtesting.calendar import PERIODS
from market_core.bubbles.confidence import STRONG, STRONG_BY_CHANCE, WINDOWS
from market_core.bubbles.curve import Window
from market_core.stats.performance import performance


def against_bt() -> None:
    """Time a backtest against the bt library's, and check that their final values agree."""
    walks = np.cumsum(np.random.default_rng(1).normal(2e-4, 0.015, (30 * 252, 20)), axis=0)
    names = [f"S{number}" for number in range(20)]
    frame = pd.DataFrame(
        50 * np.exp(walks), pd.bdate_range("1990-01-01", periods=len(walks)), names
    )
    plan = Plan(np.ascontiguousarray(frame), np.full(20, 1 / 21), 1e6, fractional=True)
    ours, whole = race(
        partial(rebalance_through, plan, 0.0),
        partial(fis, frame, friction=0, fractional=True),
        rounds=7,
    )
    show("fis() on 20 assets over 30 years: the whole report", whole, "s")
    if bt := peer("bt"):
        steps = [
            bt.algos.RunDaily(),
            bt.algos.WeighSpecified(**dict.fromkeys(names, 1 / 21)),
            bt.algos.Rebalance(),
        ]
        test = bt.Backtest(
            bt.Strategy("fis", steps), frame, initial_capital=1e6, integer_positions=False
        )
        theirs = seconds(test.run)
        note = f"{ours * 1000:.1f} ms against {theirs:.1f} s"
        show("One backtest with its ledger, over bt's", theirs / ours, least=500, note=note)
        gap = abs(rebalance_through(plan, 0.0).values[-1] / test.strategy.values.iloc[-1] - 1)
        show("  relative difference of the final values", gap, "", most=1e-9)
        show("The whole report, over bt's one backtest", theirs / whole, least=200)
        for rule in PERIODS:
            steps[0] = getattr(bt.algos, f"Run{rule.title()}")()
            test = bt.Backtest(
                bt.Strategy(rule, steps), frame, initial_capital=1e6, integer_positions=False
            )
            test.run()
            final = fis(frame, capital=1e6, rebalance=rule, fractional=True).fis.final_value
            gap = abs(final / test.strategy.values.iloc[-1] - 1)
            show(f"Rebalanced {rule}: relative difference from bt", gap, "", most=1e-9)


def against_ffn() -> None:
    """Check growth, Sharpe, Sortino and drawdown against the ffn library."""
    if not (ffn := peer("ffn")):
        return
    steps = np.random.default_rng(1).normal(4e-4, 0.01, 7560)
    prices = pd.Series(np.exp(np.cumsum(steps)), pd.bdate_range("1990-01-01", periods=len(steps)))
    series, returns = read_prices(prices), prices.pct_change().dropna()
    ours, terms = performance(series.values, series, 0.03), (0.03, series.rows_a_year)
    theirs = {
        "growth": ffn.calc_cagr(prices),
        "sharpe": ffn.calc_sharpe(returns, *terms),
        "sortino": ffn.calc_sortino_ratio(returns, *terms),
        "max_drawdown": -ffn.calc_max_drawdown(prices),
    }
    for name, value in theirs.items():
        gap = abs(getattr(ours, name) / value - 1)
        show(f"{name}: relative difference from ffn", gap, "", most=1e-9)


def best_of_random_starts(days: np.ndarray, prices: np.ndarray, starts: int) -> float:
    """scipy's bounded descent on the textbook formula: it shares nothing with the product."""
    back, log_price, span = days[-1] - days, np.log(prices), days[-1] - days[0]

    def log_chi2(shape: np.ndarray) -> float:
        tau = back + shape[0] * span
        power, angle = tau ** shape[1], shape[2] * np.log(tau)
        basis = np.column_stack(
            [np.ones(len(tau)), power, power * np.cos(angle), power * np.sin(angle)]
        )
        return math.log(np.sum((log_price - basis @ np.linalg.lstsq(basis, log_price)[0]) ** 2))

    bounds = np.array([(1 / span, 1 / 3), (0.01, 0.99), (2, 15)])
    guesses = np.random.default_rng(1).uniform(*bounds.T, (starts, 3))
    return math.exp(
        min(minimize(log_chi2, guess, method="L-BFGS-B", bounds=bounds).fun for guess in guesses)
    )


def real_windows(count: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """Cut random stretches of days and prices from the Dow and the Nasdaq."""
    chance, windows = np.random.default_rng(1), []
    for name in ("djia_1900_2000", "nasdaq_1984_2000"):
        series = read_prices(DATA / "series" / f"{name}.csv")
        for length in chance.integers(120, 1000, count // 2):
            first = chance.integers(len(series.values) - length)
            windows.append(
                (series.days[first : first + length], series.values[first : first + length])
            )
    return windows


def fit(days: np.ndarray, prices: np.ndarray) -> float:
    return Window(days, prices).best_curve().chi2


def against_random_starts_and_lppls() -> None:
    """Compare the fit's χ² with the best of many random starts, and its time with lppls's."""
    if not (DATA / "series").exists():
        print("  No real series (see docs/architecture.md), so the fits on them are left out")
        return
    windows = real_windows(60)
    excess = [fit(*window) / best_of_random_starts(*window, 200) - 1 for window in windows]
    note = f"better on {sum(each < -1e-4 for each in excess)} of them"
    show(
        "χ² over the best of 200 starts, worst of 60 windows",
        100 * max(excess),
        "%",
        most=0.1,
        note=note,
    )
    if lppls := peer("lppls.lppls"):
        random.seed(1)
        models = [
            lppls.LPPLS(np.array([days + 719_163, np.log(prices)])) for days, prices in windows
        ]
        with warnings.catch_warnings(action="ignore"):
            times = [
                race(partial(fit, *window), partial(model.fit, 25))
                for window, model in zip(windows, models, strict=True)
            ]
        ours, theirs = (statistics.median(column) for column in zip(*times, strict=True))
        show(
            "Time of a fit over lppls's fit(25)",
            ours / theirs,
            most=1,
            note=f"{ours * 1000:.1f} against {theirs * 1000:.1f} ms",
        )


def false_alarms() -> None:
    """Measure how often a random walk looks like a bubble, or raises an alarm."""
    for drift in (0.0, 0.0004):
        walks = np.exp(np.cumsum(np.random.default_rng(1).normal(drift, 0.01, (2000, 522)), axis=1))
        days = (
            pd.bdate_range("2001-01-01", periods=522)
            .to_numpy()
            .astype("datetime64[D]")
            .astype(float)
        )
        curves = [Window(days, walk).best_curve() for walk in walks]
        rates = np.mean(
            [
                (each.is_bubble, each.is_bubble and each.days_ahead <= 60, each.days_ahead <= 60)
                for each in curves
            ],
            axis=0,
        )
        print(f"  2,000 random walks of two years, 1% a day, growing {252 * drift:.0%} a year")
        for name, rate in zip(
            ("look like a bubble", "raise the alarm", "raise the thesis's alarm"),
            rates,
            strict=True,
        ):
            show(f"  {name}", 100 * rate, "%")


def confidence_by_chance() -> None:
    """Measure STRONG_BY_CHANCE, on one date of each walk so that the trials are independent."""
    worst = np.zeros(2)
    for drift, rows in ((0.0, 500), (0.0004, 500), (0.0004, 100)):
        days = np.busday_offset("2001-01-01", np.arange(rows)).astype(float)
        lengths = [length for length in WINDOWS if length <= rows]
        steps = np.random.default_rng(2).normal(drift, 0.01, (1000, len(days)))
        nests = (
            [Window(days[-length:], walk[-length:]).best_curve() for length in lengths]
            for walk in np.exp(np.cumsum(steps, axis=1))
        )
        shares = np.mean([[(each.is_bubble, each.is_crash) for each in nest] for nest in nests], 1)
        print(
            f"  Confidence on 1,000 random walks of {rows} days, growing {252 * drift:.0%} a year"
        )
        for name, share in zip(STRONG_BY_CHANCE, shares.T, strict=True):
            show(f"  {name}: in any window", 100 * np.mean(share > 0), "%")
            show(f"  {name}: in {STRONG:.0%} of them", 100 * np.mean(share >= STRONG), "%")
        worst = np.maximum(worst, np.mean(shares >= STRONG, axis=0))
    for (name, stated), rate in zip(STRONG_BY_CHANCE.items(), worst, strict=True):
        show(f"The report's rate for a {name}, off by", 100 * abs(rate - stated), "%", most=0.2)


def confidence_against_lppls() -> None:
    """A planted bubble, 20 days from its end, and a random walk. lppls nests its own way."""
    if not (lppls := peer("lppls.lppls")):
        return
    chance, left = np.random.default_rng(1), np.arange(219.0, 19, -1)
    series = {
        "a planted bubble": 5
        + left**0.45 * (0.003 * np.cos(8 * np.log(left)) - 0.06)
        + chance.normal(0, 0.002, 200),
        "a random walk": 5 + np.cumsum(chance.normal(0, 0.01, 200)),
    }
    for name, log_price in series.items():
        random.seed(1)
        model = lppls.LPPLS(np.array([np.arange(200.0), log_price]))
        with warnings.catch_warnings(action="ignore"):
            fits = model.mp_compute_nested_fits(1, 200, 40, inner_increment=20)
        theirs = model.compute_indicators(fits)["pos_conf"].iloc[-1]
        ours = logperiodic(np.exp(log_price), confidence=True).confidence[-1].bubble
        show(f"Confidence in {name}", 100 * ours, "%", note=f"lppls has {theirs:.0%}")


def main() -> None:
    against_bt()
    against_ffn()
    against_random_starts_and_lppls()
    false_alarms()
    confidence_by_chance()
    confidence_against_lppls()
