import numpy as np
import pandas as pd
import pytest

from market_core import InputError, logperiodic

LEFT = np.arange(114.0, 9, -1)
CURVE = LEFT**0.45 * (0.003 * np.cos(8 * np.log(LEFT)) - 0.06)
BUBBLE = 100 * np.exp(CURVE + np.random.default_rng(0).normal(0, 0.001, len(LEFT)))


def test_a_planted_bubble_is_seen_and_upside_down_is_a_crash():
    up, down = (logperiodic(each, confidence=True).confidence[-1] for each in (BUBBLE, 1 / BUBBLE))
    assert up.bubble == down.crash >= 0.25
    assert up.crash == down.bubble == 0


def test_random_walks_seldom_look_like_either():
    walks = np.exp(np.cumsum(np.random.default_rng(0).normal(0, 0.01, (120, 100)), axis=1))
    shares = [logperiodic(walk, confidence=True).confidence[-1] for walk in walks]
    assert np.mean([each.bubble + each.crash for each in shares]) < 0.03


def test_a_date_is_judged_from_its_past_alone():
    whole, early = (logperiodic(BUBBLE[:rows], confidence=True).confidence for rows in (105, 102))
    assert len(whole) == 6 and whole[:3] == early


def test_a_halted_price_is_neither():
    last = logperiodic(np.append(BUBBLE[:5], np.full(100, 70.0)), confidence=True).confidence[-1]
    assert last.bubble == last.crash == 0


def test_too_few_prices_are_refused():
    with pytest.raises(InputError, match="needs 100 prices"):
        logperiodic(BUBBLE[:99], confidence=True)


def test_intraday_prices_are_fitted_to_the_minute(cli):
    minutes = pd.date_range("2024-03-01 10:00", periods=len(BUBBLE), freq="min")
    pd.Series(BUBBLE, minutes, name="close").to_csv("a.csv")
    result = cli("logperiodic", "a.csv", "--confidence", "--json").json
    miss = pd.Timestamp(result["tc_date"]) - pd.Timestamp("2024-03-01 11:54")
    assert result["is_bubble"] and abs(miss) < pd.Timedelta(minutes=1)
    assert result["confidence"][-1]["date"] == "2024-03-01T11:44:00"
    report = " ".join(cli("logperiodic", "a.csv", "--confidence").out.split())
    assert "10 minutes after" in report and "on random walks" in report
