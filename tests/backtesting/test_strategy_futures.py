"""`backtest --replicates` and `--stake`, where the answer is known."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from market_core import InputError, backtest, fis
from market_core.backtesting.future_results import Impact

PRICES = 50 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.02, 200)))
SMALL_MARKET = {"days": 40, "settings": {"agents": 50}}


def tried(source, *strategies, **options):
    with ThreadPoolExecutor(1) as executor:
        options = {"seed": 1, "replicates": 8, "fractional": True} | options
        return backtest(source, strategies=list(strategies), executor=executor, **options)


def half(view):
    return 0.5


def all_in(view):
    return 1.0 if view.day == 1 else None


def in_and_out(view):
    return float(view.day % 2)


@pytest.mark.parametrize("source", [PRICES, "calm"])
def test_strategies_meet_the_futures_that_fis_meets(source):
    terms = {"days": 60, "deposit": 500, "interest": 0.1, "growth": 0.2, "growth_error": 0.1}
    found = {each.name: each for each in tried(source, half, all_in, **terms).strategies}
    with ThreadPoolExecutor(1) as executor:
        asked = {"friction": 0, "fractional": True, "replicates": 8, "seed": 1} | terms
        expected = fis(source, executor=executor, **asked).replicates
    own = found["half"].replicates
    assert own.ratio.values == pytest.approx(expected.ratio.values)
    assert own.wins == expected.fis_wins


def test_a_strategy_that_holds_never_wins_and_remembers_no_other_future():
    calls = []

    def buys_on_its_first_call(view):
        calls.append(view.day)
        return 1.0 if len(calls) == 1 else None

    own = tried(PRICES, buys_on_its_first_call).strategies[0].replicates
    assert own.wins == 0 and own.ratio.values == pytest.approx(1)


def test_the_futures_in_which_the_money_runs_out_are_counted():
    result = tried(PRICES, half, deposit=-60_000)
    assert result.strategies[0].replicates.ran_out == result.hold.replicates.ran_out == 8


def test_workers_change_nothing_and_a_strategys_prints_stay_out_of_the_json(cli, tmp_path, capfd):
    file = tmp_path / "half.py"
    file.write_text("print('loaded')\ndef strategy(view):\n    return 0.5\n")
    asked = "calm", "--strategy", file, "--replicates", 8, "--days", 30, "--seed", 1, "--fractional"
    found = cli("backtest", *asked, "--workers", 2, "--json", "--out", tmp_path / "kept").json
    assert "loaded" not in capfd.readouterr().out
    assert found["strategies"] == tried("calm", file, days=30).to_dict()["strategies"]
    assert len((tmp_path / "kept" / "futures.csv").read_text().splitlines()) == 9


@pytest.mark.parametrize("delay", [0, 3])
def test_a_tiny_stake_has_no_impact(delay):
    result = tried("calm", in_and_out, stake=1e-6, delay=delay, commission=5, **SMALL_MARKET)
    assert result.strategies[0].impact.ratios == pytest.approx(1, abs=1e-3)


def test_a_large_stake_that_trades_daily_pays_for_it():
    result = tried("calm", in_and_out, stake=5, replicates=None, **SMALL_MARKET)
    assert result.strategies[0].replicates.count == 100
    assert result.strategies[0].impact.high < -0.1


def test_each_strategy_has_the_market_to_itself():
    alone = tried("calm", half, stake=5, **SMALL_MARKET).strategies
    together = tried("calm", in_and_out, half, stake=5, **SMALL_MARKET).strategies
    assert alone[0].to_dict() in [each.to_dict() for each in together]


def test_the_impact_has_students_interval():
    logs = np.random.default_rng(1).normal(-0.1, 0.2, 12)
    impact, interval = Impact.of(np.exp(logs)), stats.ttest_1samp(logs, 0).confidence_interval()
    assert np.log1p([impact.low, impact.high]) == pytest.approx(tuple(interval))
    assert impact.value == pytest.approx(stats.gmean(np.exp(logs)) - 1)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (PRICES, {}, "calibrate"),
        ({"model": "basket"}, {}, "takes no guest"),
        ({"model": "dsem", "events": [{"day": 2, "hold": 1}]}, {}, "market to itself"),
        ("calm", {"growth": 0.1}, "never meet"),
        ("calm", {"stake": 0}, "stake"),
    ],
)
def test_a_stake_that_no_market_can_react_to_is_refused(source, options, message):
    with pytest.raises(InputError, match=message):
        tried(source, half, **{"stake": 1, "days": 20} | options)
