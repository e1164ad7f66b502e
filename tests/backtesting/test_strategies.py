import json
import pickle
import threading
from functools import partial

import numpy as np
import pandas as pd
import pytest

from market_core import InputError, MarketError, backtest, fis, run
from market_core.backtesting.contestants import Contestant

CALLS = []


def walks(days=200, names="AB", seed=0):
    steps = np.random.default_rng(seed).normal(0, 0.02, (days, len(names)))
    dates = pd.bdate_range("2020-01-01", periods=days, name="date")
    return pd.DataFrame(40 * np.exp(np.cumsum(steps, axis=0)), dates, list(names))


def zigzag(days=300):
    """Prices whose every move tends to be undone the next day, which a contrarian can use."""
    noise = np.random.default_rng(1).normal(0, 0.02, days)
    return 50 * np.exp(noise)


def contrarian(view):
    return float(view.day > 1 and view.prices[-1] < view.prices[-2])


def test_constant_fractions_grow_by_the_product_of_mean_price_ratios():
    prices = walks()
    ratios = (prices / prices.shift()).dropna().assign(cash=1.0)
    result = backtest(prices, strategies=[lambda view: [0.2, 0.5]], fractional=True)
    expected = 100_000 * np.prod(ratios @ [0.2, 0.5, 0.3])
    assert result.strategies[0].final_value == pytest.approx(expected, rel=1e-12)
    assert result.hold.final_value == pytest.approx(50_000 * ratios[["A", "B"]].prod().sum())


def test_a_strategy_pays_the_costs_that_fis_does():
    terms = {"commission": 3, "per_share": 0.02, "included_shares": 10, "fee_rate": 0.001}
    ours = backtest(walks(), strategies=[lambda view: (0.25, 0.5)], **terms)
    theirs = fis(walks(), weights=[0.25, 0.5], friction=0, **terms)
    # Only `fis` trades at the last close.
    np.testing.assert_array_equal(ours.strategies[0].values[:-1], theirs.fis.values[:-1])


def test_buying_once_is_holding():
    result = backtest(
        walks(), strategies=[lambda view: [0.5, 0.5] if view.day == 1 else None], commission=9
    )
    assert result.strategies[0].to_dict() | {"name": "hold"} == result.hold.to_dict()
    assert result.winners == []


@pytest.mark.parametrize("delay", [0, 1, 3])
def test_an_order_is_filled_delay_rows_after_the_close_that_was_seen(delay):
    prices = zigzag(60)
    wanted = np.append(0.0, prices[1:] < prices[:-1])
    held = np.append(np.zeros(delay), wanted)[: len(prices) - 1]
    expected = 100_000 * np.prod(1 + held * (prices[1:] / prices[:-1] - 1))
    result = backtest(prices, strategies=[contrarian], delay=delay, fractional=True)
    assert result.strategies[0].final_value == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("names", ["A", "AB"])
def test_a_view_leads_to_no_later_price_and_changes_nothing(names):
    prices = walks(30, names)

    def prying(view):
        shape = (view.day,) if len(names) == 1 else (view.day, 2)
        assert view.prices.shape == shape
        assert np.shape(view.shares) == shape[1:]
        np.testing.assert_array_equal(view.prices.ravel(), prices[: view.day].to_numpy().ravel())
        assert view.day < 30
        assert not view.prices.flags.writeable
        assert view.prices.base.base is None
        assert np.isnan(view.prices.base[view.day :]).all()
        if len(names) > 1:
            view.shares[:] = 1e9

    assert backtest(prices, strategies=[prying]).strategies[0].final_value == 100_000


def counts_in_a_global(view):
    CALLS.append(view.day)
    return float(len(CALLS) == view.day)


def counts_in_a_default(view, calls=[]):  # noqa: B006
    calls.append(view.day)
    return float(len(calls) == view.day)


class CountsInItself:
    def __init__(self):
        self.calls = 0

    def __call__(self, view):
        self.calls += 1
        return float(self.calls == view.day)


class CountsInItsClass:
    calls = 0

    def __call__(self, view):
        type(self).calls += 1
        return float(self.calls == view.day)


def counts_in_a_closure():
    calls = []
    return lambda view: float(calls.append(0) or len(calls) == view.day)


def test_no_state_passes_from_one_run_to_another(tmp_path):
    file = tmp_path / "counts.py"
    file.write_text("n = [0]\ndef strategy(v):\n    n[0] += 1\n    return float(n[0] == v.day)\n")
    kinds = [
        file,
        counts_in_a_global,
        partial(counts_in_a_global),
        counts_in_a_default,
        CountsInItself(),
        CountsInItself().__call__,
        CountsInItsClass(),
        counts_in_a_closure(),
    ]
    for _ in range(2):
        result = backtest(walks(20, "A"), strategies=kinds * 2, fractional=True)
        for each in result.strategies:
            assert each.final_value == pytest.approx(result.hold.final_value), each.name
    assert CALLS == []


def test_a_contestant_travels_without_its_file(tmp_path):
    file = tmp_path / "half.py"
    file.write_text("def strategy(view):\n    return 0.5\n")
    packed = pickle.dumps([Contestant.of(file), Contestant.of(lambda view: 0.25)])
    file.unlink()
    assert [each.fresh()(None) for each in pickle.loads(packed)] == [0.5, 0.25]


def test_a_function_that_cannot_be_copied_is_refused():
    lock = threading.Lock()
    with pytest.raises(InputError, match="Put it in a file"):
        backtest(walks(), strategies=[lambda view: lock.locked()])


def test_names_are_distinct(tmp_path):
    files = [tmp_path / name for name in ("a/x.py", "b/x.py", "b/x-2.py", "b/hold.py")]
    for file in files:
        file.parent.mkdir(exist_ok=True)
        file.write_text("def strategy(view): ...")
    names = [each.name for each in backtest(walks(5), strategies=files).strategies]
    assert names == ["x", "x-3", "x-2", "hold-2"]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ("0.5", "line 1: the strategy returned 0.5 on day 3. Return 2 fractions"),
        ("[0.1, 0.1, 0.1]", "Return 2 fractions"),
        ("[0.1, float('nan')]", "Return 2 fractions"),
        ("[-0.1, 0.5]", "Return 2 fractions"),
        ("['a', None]", "Return 2 fractions"),
        ("[0.6, 0.6]", "add up to 1.2"),
        ("1 / 0", "line 3: ZeroDivisionError: division by zero, on day 3"),
    ],
)
def test_a_bad_answer_is_traced_to_its_file_and_day(tmp_path, answer, message):
    file = tmp_path / "bad.py"
    file.write_text(f"def strategy(view):\n    if view.day == 3:\n        return {answer}\n")
    with pytest.raises(MarketError, match=f"bad.py, .*{message}"):
        backtest(walks(5), strategies=[file])


def test_a_function_that_fails_is_traced_to_its_file_too():
    with pytest.raises(MarketError, match=r"test_strategies.py, line \d+: ZeroDiv.*on day 2"):
        backtest(walks(5, "A"), strategies=[lambda view: 1 / (2 - view.day)])


def test_a_run_gives_what_its_preset_does():
    by_name = backtest("calm", strategies=[contrarian], seed=1, days=40)
    by_run = backtest(run("calm", seed=1, days=40), strategies=[contrarian])
    assert by_name.strategies[0].to_dict() == by_run.strategies[0].to_dict()


def test_the_more_are_tried_the_less_luck_a_winner_may_have():
    prices = zigzag(120)
    alone = backtest(prices, strategies=[contrarian])
    luck = alone.strategies[0].luck
    assert luck < 0.05
    assert alone.winners == ["contrarian"]
    # Staying in cash dodges five falls in a row, and chance does that 1 time in 32.
    falling = [100, 99, 98, 97, 96, 95]
    for tried, winners in ((1, 1), (2, 0)):
        result = backtest(falling, strategies=[lambda view: 0] * tried)
        assert result.strategies[0].luck == pytest.approx(1 / 32, abs=0.012)
        assert len(result.winners) == winners


def test_the_command_answers_first_and_saves_its_tables(cli, tmp_path):
    pd.DataFrame({"close": zigzag()}, walks(300).index).to_csv(tmp_path / "prices.csv")
    rule = "print('hello') or float(v.day > 1 and v.prices[-1] < v.prices[-2])"
    (tmp_path / "buy[red]dips.py").write_text(f"def strategy(v):\n    return {rule}\n")
    (tmp_path / "idle.py").write_text("def strategy(view): ...")
    command = "backtest prices.csv --strategy idle.py --strategy buy[red]dips.py"
    report = cli(*f"{command} --out saved".split()).out
    assert report.startswith("buy[red]dips beat holding by more than chance, allowing for 2")
    assert len(report.splitlines()) <= 30
    document = json.loads(cli(*f"{command} --json".split()).out)
    assert [each["name"] for each in document["strategies"]] == ["buy[red]dips", "idle"]
    values = pd.read_csv(tmp_path / "saved/values.csv")
    assert values["hold"].iloc[-1] == pytest.approx(document["hold"]["final_value"])
    ledger = pd.read_csv(tmp_path / "saved/ledger.csv")
    assert (ledger["strategy"] == "buy[red]dips").sum() == document["strategies"][0]["trades"]
    assert "more than chance" not in cli(*f"{command} --delay 1".split()).out.splitlines()[0]
