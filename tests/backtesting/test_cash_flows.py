import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from market_core import InputError, backtest, fis


def dated(values):
    dates = pd.bdate_range("2020-01-01", periods=len(values), name="date")
    return pd.DataFrame(values, dates).rename(columns=lambda number: "ABC"[number])


def walks(days=300, assets=2, seed=0):
    steps = np.random.default_rng(seed).normal(0, 0.02, (days, assets))
    return dated(40 * np.exp(np.cumsum(steps, axis=0)))


def month_starts(prices):
    return np.append(False, np.diff(prices.index.month) != 0)


def idle(view):
    return None


def test_saving_in_cash_is_an_annuity():
    # Without dates a month is 21 rows, so 505 rows span two years and take 24 deposits.
    result = backtest(np.full(505, 10.0), strategies=[idle], deposit=100, interest=0.05)
    monthly = 1.05 ** (1 / 12) - 1
    expected = 100_000 * 1.05**2 + 100 * (1.05**2 - 1) / monthly
    assert result.strategies[0].final_value == pytest.approx(expected, rel=1e-12)
    assert result.strategies[0].deposited == 2400


def test_cash_grows_at_the_rate_of_interest_whatever_is_deposited():
    result = backtest(walks(600), strategies=[idle], deposit=5000, interest=0.05)
    assert result.strategies[0].growth == pytest.approx(0.05, rel=1e-9)


def test_holding_buys_with_each_deposit_at_the_first_weights():
    prices = walks()
    paid = 700.0 * month_starts(prices)
    paid[0] = 100_000
    shares = (paid[:, None] * [0.2, 0.5] / prices).sum()
    result = fis(prices, weights=[0.2, 0.5], deposit=700, fractional=True)
    expected = shares @ prices.iloc[-1] + 0.3 * paid.sum()
    assert result.hold.final_value == pytest.approx(expected, rel=1e-12)


def test_deposits_too_small_for_a_share_add_up():
    result = backtest(dated(np.full(262, 1000.0)), strategies=[idle], deposit=300)
    assert result.hold.deposited == 3300
    assert result.hold.path.shares.tolist() == [103]


@pytest.mark.parametrize("deposit", [9000, -2000])
def test_deposits_change_no_time_weighted_figure(deposit):
    def figures(**flows):
        rebalanced = fis(walks(), friction=0, fractional=True, **flows).fis
        own = backtest(walks(assets=1), strategies=[lambda view: 0.4], fractional=True, **flows)
        own = own.strategies[0]
        return [
            rebalanced.annual_growth,
            rebalanced.sortino,
            own.sharpe,
            own.max_drawdown,
            own.luck,
        ]

    assert figures(deposit=deposit) == pytest.approx(figures(), rel=1e-9)


def test_it_matches_a_ledger_written_plainly():
    prices, fee, cash, shares, values = walks(), 0.002, 100_000.0, np.zeros(2), []
    rate = 1.04 ** ((prices.index[-1] - prices.index[0]).days / 365.25 / 299) - 1
    for row, (closes, is_due) in enumerate(zip(prices.values, month_starts(prices), strict=True)):
        cash *= 1 + rate * (row > 0)
        if is_due:
            fraction = max(4000 - cash, 0) / (shares @ closes * (1 - fee))
            sold = np.ceil(fraction * shares)
            shares, cash = shares - sold, cash + sold @ closes * (1 - fee) - 4000
        if row % 70 == 0:
            orders = np.floor(np.array([0.3, 0.6]) * (cash + shares @ closes) / closes) - shares
            shares, cash = shares + orders, cash - orders @ closes - fee * abs(orders) @ closes
        values.append(cash + shares @ closes)
    result = backtest(
        prices,
        strategies=[lambda view: [0.3, 0.6] if view.day % 70 == 1 else None],
        deposit=-4000,
        interest=0.04,
        fee_rate=fee,
    )
    np.testing.assert_allclose(result.strategies[0].values, values, rtol=1e-12)


@pytest.mark.parametrize(("amount", "date"), [(30_000, "2020-05-01"), (50_000, "2020-03-02")])
def test_the_money_runs_out_on_the_withdrawal_that_takes_the_last_of_it(amount, date):
    result = fis(dated(np.full(200, 10.0)), deposit=-amount, benchmark=dated(np.full(200, 5.0)))
    for each in (result.fis, result.hold, result.benchmark):
        assert (each.ran_out, each.final_value, each.deposited) == (date, 0, -100_000)
        assert each.max_drawdown == each.annual_growth == 0


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    deposit=st.sampled_from([-60_000, -9000, -10, 10, 9000]),
    fractional=st.booleans(),
    commission=st.sampled_from([0, 5, 400]),
    per_share=st.sampled_from([0, 0.04]),
    fee_rate=st.sampled_from([0, 0.01]),
)
def test_no_money_is_made_or_lost_in_the_books(**terms):
    prices = walks(assets=3)
    result = backtest(prices, strategies=[lambda view: [view.day % 2 / 2, 0.2, 0.3]], **terms)
    for each in (result.hold, result.strategies[0]):
        path = each.path
        spent = path.ledger["shares"] @ prices.values[path.ledger["row"], path.ledger["asset"]]
        left = 100_000 + each.deposited - spent - each.commissions
        assert path.cash[-1] == pytest.approx(left, abs=1e-6)
        assert path.cash.min() >= 0 <= path.shares.min()
        if each.ran_out is None:
            assert each.deposited == pytest.approx(terms["deposit"] * month_starts(prices).sum())


@pytest.mark.parametrize("flows", [{"interest": 3}, {"deposit": math.nan}, {"deposit": 1e300}])
def test_meaningless_flows_are_refused(flows):
    with pytest.raises(InputError, match=next(iter(flows))):
        fis(walks(5), **flows)


def test_days_ahead_are_counted_only_while_there_is_money():
    result = fis(dated(np.linspace(20, 10, 200)), weights=[0.5], friction=0, deposit=-30_000)
    assert 0 < result.days_ahead + result.days_behind <= len(pd.bdate_range("2020", "2020-05-01"))
    assert not any(each.money_lasted for each in result.frictions)


def test_both_reports_say_when_the_money_ran_out(cli, tmp_path):
    dated(np.full(200, 10.0)).to_csv(tmp_path / "flat.csv")
    (tmp_path / "idle.py").write_text("def strategy(view): ...")
    for command in ("fis flat.csv", "backtest flat.csv --strategy idle.py"):
        lines = cli(*f"{command} --deposit -30000".split()).out.splitlines()
        assert any("money ran out" in line and "2020-05-01" in line for line in lines)
