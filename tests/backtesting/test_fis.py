import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from market_core import InputError, fis
from market_core.backtesting.accounts import Costs
from market_core.backtesting.trading import break_even


def walks(seed=0, days=300, names="ABC"):
    steps = np.random.default_rng(seed).normal(0, 0.03, (days, len(names)))
    return pd.DataFrame(
        40 * np.exp(np.cumsum(steps, axis=0)),
        pd.bdate_range("2020-01-01", periods=days, name="date"),
        list(names),
    )


TERMS = st.fixed_dictionaries(
    {
        "friction": st.sampled_from([0, 0.03, 0.1, "auto"]),
        "fractional": st.booleans(),
        "commission": st.sampled_from([0, 5, 400]),
        "per_share": st.sampled_from([0, 0.04]),
        "included_shares": st.sampled_from([0, 100]),
        "fee_rate": st.sampled_from([0, 0.01]),
        "weights": st.sampled_from([None, "cash=0", "A=0.7,cash=1%", "A=1"]),
    }
)


@pytest.mark.parametrize(
    ("weights", "expected"), [(None, [0.25] * 4), ("a=0.5,cash=0", [0.5, 0.25, 0.25, 0])]
)
def test_without_costs_it_is_the_product_of_mean_price_ratios(weights, expected):
    prices = walks(days=5000)
    ratios = (prices / prices.shift()).dropna().assign(cash=1.0)
    result = fis(prices, friction=0, fractional=True, weights=weights)
    assert result.fis.final_value == pytest.approx(100_000 * np.prod(ratios @ expected), rel=1e-9)
    assert result.hold.final_value == pytest.approx(100_000 * (ratios.prod() @ expected), rel=1e-9)


def test_it_matches_the_rule_written_plainly():
    prices, cash, shares, values = walks().to_numpy(), 100_000.0, np.zeros(3), []
    for closes in prices:
        wealth, weight = cash + shares @ closes, 0.25
        for index, (held, price) in enumerate(zip(shares.copy(), closes, strict=True)):
            ideal = weight * (wealth - held * price) / ((1 - weight) * held) if held else np.inf
            if not ideal / 1.1 <= price <= ideal * 1.1:
                bought = np.floor(weight * wealth / price) - held
                cash -= bought * price + 39.95 + 0.04 * max(abs(bought) - 50, 0)
                shares[index] += bought
        values.append(cash + shares @ closes)
    result = fis(walks(), commission=39.95, per_share=0.04, included_shares=50)
    np.testing.assert_allclose(result.fis.values, values, rtol=1e-12)
    assert result.fis.values[0] == result.hold.values[0] and result.hold.trades == 3
    assert result.fis.max_drawdown == pytest.approx(
        max(1 - value / max(values[: day + 1]) for day, value in enumerate(values))
    )


@given(st.integers(0, 99), TERMS)
def test_the_ledger_adds_up_and_cash_is_never_negative(seed, terms):
    result = fis(walks(seed, 80), **terms)
    ledger = pd.DataFrame(result.ledger())
    for name, asset in result.assets.items():
        assert ledger.shares[ledger.asset == name].sum() == pytest.approx(
            asset.final_shares, abs=1e-6
        )
    balance = 100_000 - (ledger.shares * ledger.price + ledger.commission).cumsum()
    np.testing.assert_allclose(ledger.cash, balance, atol=1e-5)
    assert balance.min() > -1e-6 and ledger.cash.min() >= 0
    assert terms["fractional"] or (ledger.shares % 1 == 0).all()
    assert (len(ledger), ledger.commission.sum()) == pytest.approx(
        (result.fis.trades, result.fis.commissions)
    )


@given(st.integers(5, 75), TERMS)
def test_no_decision_depends_on_a_later_price(day, terms):
    prices = walks(0, 80)
    changed = pd.concat([prices[:day], walks(1, 80)[day:-1]])
    changed.iloc[day + 1, 0] = np.nan
    first, second = (fis(each, **terms) for each in (prices, changed))
    np.testing.assert_array_equal(first.fis.values[:day], second.fis.values[:day])


def test_break_even_is_the_thesis_figure_and_really_breaks_even():
    assert round(break_even(Costs(39.95), 99_634.89, 0.1), 4) == 0.0990
    thesis = fis(walks(names="ABCDEFGHI"), commission=39.95, friction=0.05)
    assert round(thesis.min_friction, 4) == 0.0990 and "below break-even" in thesis.warnings[0]
    friction = break_even(Costs(20.0, fee_rate=0.003), 50_000.0, 0.3)
    sold = 0.7 * 0.3 * 50_000 * friction / (1 + friction)  # shares, at an ideal price of 1
    assert sold * friction == pytest.approx(2 * 20 + 0.003 * sold * (2 + friction))


def test_calendars_meet_on_common_dates(tmp_path):
    prices = walks()
    prices["A"].drop(prices.index[[5, 9]]).rename("Close").to_csv(tmp_path / "one.csv")
    prices["B"][:-10].rename("Close").shift(16, "h").to_csv(tmp_path / "two.csv")
    prices["C"][::5].to_csv(tmp_path / "index.csv")
    result = fis(tmp_path / "one.csv", tmp_path / "two.csv", benchmark=tmp_path / "index.csv")
    assert (result.calendar.dates, result.calendar.dropped) == (288, {"one": 10, "two": 2})
    assert result.benchmark.final_value == pytest.approx(
        100_000 * prices["C"].iloc[285] / prices["C"].iloc[0]
    )


def test_splits_and_takeovers_leave_the_value_as_adjusted_prices_would(tmp_path):
    adjusted, dates = walks(), walks().index.strftime("%Y-%m-%d")
    adjusted.iloc[200:, 2] = adjusted.iloc[200:, 1] * 0.9
    raw = adjusted.copy()
    raw.iloc[100:, 0] /= 4
    raw.iloc[200:, 2] = np.nan
    assert "4-for-1 split" in fis(raw).warnings[0]
    actions = tmp_path / "actions.csv"
    actions.write_text(
        f"date,action,asset,ratio,into\n{dates[100]},split,A,4:1\n{dates[200]},takeover,C,0.9,B\n"
    )
    terms = {"fractional": True, "friction": 0}
    result, expected = fis(raw, actions=actions, **terms), fis(adjusted, **terms)
    np.testing.assert_allclose(result.fis.values, expected.fis.values, rtol=1e-10)
    np.testing.assert_allclose(result.hold.values, expected.hold.values, rtol=1e-10)
    assert not result.warnings and result.assets["A"].returns.std == pytest.approx(
        expected.assets["A"].returns.std
    )

    whole = fis(raw, actions=actions)
    ledger = pd.DataFrame(whole.ledger())
    assert ledger.groupby("asset").shares.sum().to_dict() == pytest.approx(
        {name: each.final_shares for name, each in whole.assets.items()}
    )
    assert "cash in lieu" in set(ledger.action) and whole.assets["B"].final_shares % 1 == 0
    assert "with actions= applied" in fis(adjusted, actions=actions).warnings[0]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"weights": "A=0.7,B=0.5"}, "add up to 1.2"),
        ({"weights": "A=0.2,B=0.2,C=0.2,cash=0.2"}, "add up to 0.8"),
        ({"weights": "csah=0.2"}, "Did you mean 'cash'"),
        ({"weights": "A=-0.2"}, "from 0 to 1"),
        ({"weights": "cash=1"}, "everything in cash"),
        ({"capital": 100}, "Too little capital: A"),
        ({"commission": 60_000, "fractional": True}, "Too little capital"),
        ({"friction": "wide"}, "friction= takes"),
        ({"end": "2020-01-01"}, "only one common date"),
    ],
)
def test_bad_terms_name_their_cause(terms, message):
    with pytest.raises(InputError, match=message):
        fis(walks(), **terms)


def test_no_common_dates_names_the_assets():
    with pytest.raises(InputError, match=r"no common dates: A ends on .* before B starts"):
        fis(walks()[["A"]][:50], walks()[["B"]][60:])


def test_the_command(cli, tmp_path):
    walks().rename(columns={"A": "@SUM[/b]"}).to_csv("prices.csv")
    free = cli("fis", "prices.csv", "--out", "out", "--plot", "a.png", "--friction", "auto").out
    assert "with no trading costs" in free and "after costs" not in free
    assert "held (25% cash at first)" in free
    assert "after costs" in cli("fis", "prices.csv", "--commission", 10, "--full").out
    assert "'@SUM[/b]" in set(pd.read_csv(tmp_path / "out/ledger.csv").asset)
    assert len(pd.read_csv(tmp_path / "out/values.csv")) == 300
    assert cli("fis", "prices.csv", "--out", "out").status == 2
    found = cli("fis", "calm", "trending", "--seed", 1, "--json").json
    assert found["min_friction"] == 0
    assert {"final_value", "max_drawdown", "trades", "commissions", "kurtosis"} <= set(
        found["fis"]
    ) & set(found["hold"])


def test_errors_name_flags_on_the_command_line(cli):
    walks().to_csv("prices.csv")
    assert "--friction takes" in cli("fis", "prices.csv", "--friction", "wide").err
    assert "Add --replicates" in cli("fis", "prices.csv", "--growth-error", 0.1).err
    assert "--strategy trend.py" in cli("backtest", "prices.csv").err
