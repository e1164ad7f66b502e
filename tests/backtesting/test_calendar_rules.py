import numpy as np
import pandas as pd
import pytest

from market_core import InputError, fis
from market_core.backtesting.calendar import due_rows

DATES = pd.bdate_range("1968-11-13", periods=700)  # across 1970, where numpy's dates change sign
STEPS = np.random.default_rng(0).normal(0, 0.03, (700, 2))
PRICES = pd.DataFrame(40 * np.exp(np.cumsum(STEPS, axis=0)), DATES, ["A", "B"])


@pytest.mark.parametrize("rule", ["weekly", "monthly", "quarterly", "yearly"])
def test_a_rule_rebalances_at_the_first_close_of_each_period(rule):
    firsts = PRICES.groupby(DATES.to_period(rule[0].upper())).head(1)
    closes = pd.concat([firsts, PRICES.tail(1)])
    ratios = (closes / closes.shift()).dropna().assign(cash=1.0)
    result = fis(PRICES, rebalance=rule, fractional=True)
    assert result.fis.final_value == pytest.approx(100_000 * ratios.mean(axis=1).prod())
    assert (result.fis.trades, result.hold.trades) == (2 * len(firsts), 2)
    by_band = fis(PRICES, fractional=True)
    assert (result.frictions, result.calendars) == (by_band.frictions, by_band.calendars)
    row = next(each for each in by_band.calendars if each.rebalance == rule)
    assert row.final_value == result.fis.final_value


def test_simulated_months_have_21_days():
    assert np.flatnonzero(due_rows("monthly", np.arange(50))).tolist() == [0, 21, 42]


def test_doubtful_rules_are_named():
    with pytest.raises(InputError, match="monthly"):
        fis(PRICES, rebalance="montly")
    assert "every 21 rows" in " ".join(fis(PRICES.A.to_numpy(), rebalance="monthly").warnings)
    assert "no band" in " ".join(fis(PRICES, rebalance="yearly", friction=0.3).warnings)


def test_the_report_leads_with_the_answer_and_marks_the_rule(cli):
    PRICES.to_csv("a.csv")
    lines = cli("fis", "a.csv", "--rebalance", "quarterly", "--full").out.splitlines()
    assert lines[0].startswith("Rebalancing ended")
    assert [line.split("▸")[1].split()[0] for line in lines if "▸" in line] == ["quarterly"]
