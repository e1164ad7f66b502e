"""`backtest --replicates` and `--stake`, where the answer is known."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from market_core import InputError, backtest, fis
from market_core.backtesting.future_results import Impact
from market_core.backtesting.reports.impact import impact_answer

PRICES = 50 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.02, 200)))
SMALL_MARKET = {"days": 40, "settings": {"agents": 50}}


def tried(source, *strategies, **options):
    with ThreadPoolExecutor(1) as executor:
        options = {"seed": 1, "replicates": 8, "fractional": True} | options
        return backtest(source, strategies=list(strategies), executor=executor, **options)


def half(view):
    return 0.5


def in_and_out(view):
    return float(view.day % 2)


@pytest.mark.parametrize("source", [PRICES, "calm"])
def test_strategies_meet_the_futures_that_fis_meets(source):
    terms = {"days": 60, "deposit": 500, "interest": 0.1, "growth": 0.2, "growth_error": 0.1}
    own = tried(source, half, **terms).strategies[0].replicates
    with ThreadPoolExecutor(1) as executor:
        asked = {"friction": 0, "fractional": True, "replicates": 8, "seed": 1} | terms
        expected = fis(source, executor=executor, **asked).replicates
    assert own.outcomes.final_value.values == pytest.approx(expected.fis.final_value.values)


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


def test_workers_change_nothing(cli, tmp_path):
    file = tmp_path / "half.py"
    file.write_text("def strategy(view):\n    return 0.5\n")
    asked = "calm", "--strategy", file, "--replicates", 8, "--days", 30, "--seed", 1, "--fractional"
    found = cli("backtest", *asked, "--workers", 2, "--json", "--out", tmp_path / "kept").json
    assert found["strategies"] == tried("calm", file, days=30).to_dict()["strategies"]
    assert len((tmp_path / "kept" / "futures.csv").read_text().splitlines()) == 9


@pytest.mark.parametrize("delay", [0, 3])
def test_a_tiny_stake_trades_at_the_same_closes_inside_and_outside(delay):
    """The least nudge sends a market down another path in time, so these futures are short."""
    asked = SMALL_MARKET | {"days": 6, "delay": delay, "commission": 5}
    ratios = tried("calm", in_and_out, stake=1e-6, **asked).strategies[0].impact.ratios
    assert np.median(abs(ratios - 1)) < 1e-6


def test_a_tiny_stake_has_an_interval_around_zero():
    result = tried("calm", in_and_out, stake=1e-6, replicates=50, **SMALL_MARKET)
    assert result.strategies[0].impact.low < 0 < result.strategies[0].impact.high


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


def test_the_report_of_a_stake_gives_the_cost_first(cli, tmp_path):
    file = tmp_path / "restless.py"
    file.write_text("def strategy(view):\n    return view.day % 2\n")
    asked = "--strategy", file, "--stake", 20, "--replicates", 8, "--days", 30, "--workers", 1
    text = cli("backtest", "calm", *asked, "--seed", 1, "--set", "agents=200").out
    assert text.startswith("By moving the price, restless lost")
    assert "10% of what the market's 200 agents own" in " ".join(text.split())


@pytest.mark.parametrize(
    ("figures", "answer"),
    [
        ({"a": (-0.1, -0.2, -0.05), "b": (-0.3, -0.4, -0.2)}, "By moving the price, b lost 30.0%"),
        ({"a": (-0.1, -0.2, -0.05), "b": (-0.3, -0.6, 0.1)}, "By moving the price, a lost 10.0%"),
        ({"a": (0.2, 0.1, 0.3)}, "By moving the price, a raised its final value on paper: +20.0%"),
        ({"a": (-0.3, -0.6, 0.1)}, "At this stake, the impact of a cannot be told from chance"),
    ],
)
def test_the_answer_names_the_largest_impact_that_is_beyond_chance(figures, answer):
    impacts = {name: Impact(*each, ratios=np.ones(2)) for name, each in figures.items()}
    assert impact_answer(impacts).startswith(answer)
