import math
import statistics

import numpy as np
import pandas as pd
import pytest

from market_core import InputError, analyze, fis, hurst

DATES = pd.date_range("2020-01-01", periods=8)
PRICES = pd.Series([100, 120, 110, 120, 90, 100, 120, 114.0], DATES)


def test_the_ratios_follow_their_definitions():
    figures = analyze(PRICES, risk_free=0.03).performance
    excess = list(PRICES.pct_change().dropna() - (1.03 ** (1 / 365.25) - 1))
    reward = statistics.mean(excess) * math.sqrt(365.25)
    downside = math.sqrt(sum(each**2 for each in excess if each < 0) / 7)
    assert figures.sharpe == pytest.approx(reward / statistics.stdev(excess))
    assert figures.sortino == pytest.approx(reward / downside)
    assert figures.growth == pytest.approx(1.14 ** (365.25 / 7) - 1)


def test_a_drawdown_runs_from_the_last_peak_to_its_recovery():
    figures = analyze(PRICES).performance
    assert figures.max_drawdown == 0.25
    dates = figures.drawdown_start, figures.drawdown_bottom, figures.drawdown_end
    assert dates == ("2020-01-04", "2020-01-05", "2020-01-07")
    assert analyze(PRICES[:6]).performance.drawdown_end is None


def test_steady_growth_has_no_ratios_and_no_drawdown():
    figures = analyze(pd.Series(1.01 ** np.arange(8), DATES)).to_dict()["performance"]
    assert [figures[key] for key in ("sharpe", "sortino", "drawdown_start")] == [None] * 3


def test_holding_one_asset_performs_as_the_asset_does():
    held = fis(PRICES, weights="cash=0", fractional=True, risk_free=0.03).hold
    alone = analyze(PRICES, risk_free=0.03).performance
    assert (held.sharpe, held.sortino) == pytest.approx((alone.sharpe, alone.sortino))
    assert held.drawdown_start == alone.drawdown_start


@pytest.mark.parametrize("tool", [analyze, fis])
@pytest.mark.parametrize("rate", [3, 1, math.nan])
def test_a_rate_in_per_cent_is_refused(tool, rate):
    with pytest.raises(InputError, match=r"risk.free"):
        tool(PRICES, risk_free=rate)


def test_dfa_is_the_textbook_procedure():
    steps = np.random.default_rng(0).normal(size=256)
    sizes, walk = [8, 16, 32, 64], np.cumsum(steps - steps.mean())
    squares = [
        np.polyfit(np.arange(size), walk.reshape(-1, size).T, 1, full=True)[1].sum()
        for size in sizes
    ]
    slope = np.polyfit(np.log(sizes), np.log(squares) / 2, 1)[0]
    assert hurst(steps, "dfa").value == pytest.approx(slope)
