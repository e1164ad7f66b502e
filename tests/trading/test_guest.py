"""The guest's orders, by events and by strategies."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from market_core import InputError, MarketError, load_scenario, open_run, resume, run
from market_core.runs.timeline import Timeline
from market_core.scenario.events import Event
from market_core.scenario.files import scenario_toml
from support import ROOT, assert_same_table, market_of, run_to

EXAMPLE = ROOT / "docs" / "examples" / "trend.py"
PERCENTS = st.integers(0, 100).map(lambda percent: percent / 100)
MARKETS = pytest.mark.parametrize("preset", ["index", "calm", "csem-stable"])


@pytest.mark.parametrize("stake", [1, 5])
@pytest.mark.parametrize("fill", ["auction", "pro-rata"])
def test_buying_with_all_lifts_a_quiet_market_by_the_closed_form(stake, fill):
    events = [{"day": 0, "hold": 1}]
    result = run("calm", days=1, news_response=0, stake=stake, guest_fill=fill, events=events)
    trades, lift = result.table("trades"), 4 * stake / 100
    assert (trades["caller"][0], trades["side"][0], trades["fills"][0]) == (-1, "buy", 100)
    assert trades["price"][0] == pytest.approx(1 + lift)
    assert result.guest["impact_cost"] == pytest.approx(20_000 * stake * lift / (1 + lift))


@given(st.integers(0, 999), PERCENTS, PERCENTS, st.sampled_from([0.01, 1, 50]))
def test_the_auction_is_at_the_price_where_demand_changes_sign(seed, first, hold, stake):
    events = [{"day": 2, "hold": first}, {"day": 5, "hold": hold}]
    market = market_of(
        "dsem", agents=12, seed=seed, stake=stake, price_response="0..1", events=events
    )
    run_to(market, 5)
    agents, before, evidence = market.demand(), market.guest_result(), market.evidence().copy()
    shares, last_price = market.column("shares").copy(), market.price

    def wanted(x):
        is_met = (x <= agents["buy"]) | (x >= agents["sell"])
        guest = hold * (before.cash + before.shares * x) / x - before.shares
        return np.append(
            np.where(is_met, agents["demand_scale"] * (agents["ideal"] / x - 1), 0), guest
        )

    market.advance(calls=1)
    traded = market.column("shares") != shares
    if traded.any():
        assert market.price == pytest.approx(brentq(lambda x: wanted(x).sum(), 1e-3, 1e3), rel=1e-8)
    else:
        assert market.price == last_price
    move = market.column("price_response") * np.log(market.price / last_price)
    assert market.evidence() == pytest.approx(evidence + np.where(traded, 0, move))


def test_in_csem_it_joins_the_auction_with_its_fraction():
    market = market_of("csem", stake=3, events=[{"day": 4, "hold": 0.75}])
    run_to(market, 4)
    before = market.agents()
    run_to(market, 5)
    fraction = market.column("fraction")
    cash, shares = (fraction * before["cash"]).sum(), ((1 - fraction) * before["shares"]).sum()
    assert market.price == pytest.approx((cash + 0.75 * 60_000) / shares)
    guest_result = market.guest_result()
    assert guest_result.in_stock == pytest.approx(0.75)
    assert guest_result.impact_cost == pytest.approx(
        guest_result.shares * (market.price - cash / shares)
    )


@MARKETS
def test_cash_and_shares_are_conserved_and_never_negative(preset):
    random = np.random.default_rng(1)
    result = run(preset, days=300, stake=20, strategy=lambda view: random.choice([0, 0.3, 1]))
    days, agents, scenario = result.table("days"), result.table("agents"), result.scenario
    cash = scenario["cash"] * (1 + 40 / scenario["agents"])
    assert agents["cash"].sum() + days["guest_cash"][-1] == pytest.approx(cash, rel=1e-11)
    assert agents["shares"].sum() + days["guest_shares"][-1] == pytest.approx(1e6, rel=1e-11)
    assert min(days["guest_cash"].min(), days["guest_shares"].min(), agents["shares"].min()) >= 0


def test_its_standing_is_that_of_plain_sums():
    events = [{"day": 10, "hold": 0.6}]
    before, result = run("wild", seed=1, days=10), run("wild", seed=1, days=200, events=events)
    prices = np.append(before.final_price, result.table("days")["price"][10:])
    gains = result.table("agents")["wealth"] / before.table("agents")["wealth"] - 1
    guest = result.guest
    assert guest["holding_gain"] == pytest.approx(prices[-1] / prices[0] - 1)
    assert guest["fixed_gain"] == pytest.approx(np.prod((1 + prices[1:] / prices[:-1]) / 2) - 1)
    assert guest["rank"] == 1 + np.sum(gains > guest["profit"] / 20_000)


@MARKETS
def test_a_guest_who_never_orders_changes_nothing(preset):
    seen = []
    events = [{"day": 7, "set": {"stake": 9}}]
    result = run(preset, seed=1, days=40, stake=1, events=events, strategy=seen.append)
    closes = run(preset, seed=1, days=40).table("days")["price"]
    assert result.table("days")["price"].tolist() == closes.tolist()
    assert [view.prices.tolist() for view in seen] == [closes[:day].tolist() for day in range(40)]
    assert seen[7].cash == pytest.approx(9 * seen[6].cash) and not seen[9].prices.flags.writeable


@MARKETS
@pytest.mark.parametrize("table_format", ["parquet", "csv"])
def test_a_strategys_run_resumes_and_replays_without_it(tmp_path, preset, table_format):
    unbroken, folder = run(preset, seed=1, days=200, strategy=EXAMPLE), tmp_path / "run"
    assert unbroken.guest["orders"] > 3
    run(preset, seed=1, days=90, strategy=EXAMPLE, out=folder, format=table_format)
    resume(folder, days=150, strategy=EXAMPLE)
    (folder / "checkpoint.npz").unlink()
    assert resume(folder, days=200, strategy=EXAMPLE).guest == unbroken.guest
    (tmp_path / "again.toml").write_text(scenario_toml(unbroken.scenario))
    for again in (open_run(folder), run(folder), run(tmp_path / "again.toml")):
        assert_same_table(again.table("days"), unbroken.table("days"))


def test_orders_may_be_more_than_events_could(tmp_path):
    settings = {"agents": 2, "days": 10_500, "strategy": lambda view: view.day % 7 / 7}
    price = run("csem-stable", out=tmp_path, **settings).final_price
    assert len(open_run(tmp_path).table("orders")["day"]) == 10_500
    assert run(tmp_path).final_price == price


@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        ("1 / 0", "line 3: ZeroDivisionError: division by zero, on day 30"),
        ("view.prices[0] = 2", "line 3: ValueError: assignment destination is read-only"),
        ("view.prices[view.day]", "line 3: IndexError"),
        ("return 75", "line 1: the strategy returned 75 on day 30"),
        ("return float('nan')", "line 1: the strategy returned nan"),
    ],
)
def test_an_error_names_its_line_and_the_run_goes_on_once_mended(cli, tmp_path, trouble, message):
    file = tmp_path / "mine.py"
    text = "def strategy(view):\n  if view.day == 30:\n    {}\n  return view.day % 3 / 2\n"
    file.write_text(text.format(trouble))
    failed = cli("run", "calm", "--days", 60, "--seed", 1, "--strategy", file, "--out", "run")
    assert failed.status == 1 and f"mine.py, {message}" in failed.err and open_run("run").days == 30
    file.write_text(text.format("pass"))
    resumed = cli("run", "--resume", "run", "--strategy", file)
    assert "beside holding" in resumed.out and "Warning: from day 30" in resumed.err
    unbroken = run("calm", days=60, seed=1, strategy=file)
    assert_same_table(open_run("run").table("days"), unbroken.table("days"))


def test_what_makes_no_sense_is_refused():
    with pytest.raises(InputError, match="fixed by the first order"):
        load_scenario("calm", events=[{"day": 1, "hold": 1}, {"day": 2, "set": {"stake": 2}}])
    for wrong in (
        {"events": [{"day": 1, "hold": 1.5}]},
        {"orders": {"day": [2, 1], "hold": [0, 1]}},
    ):
        with pytest.raises(InputError, match="from 0 to 1"):
            load_scenario("calm", **wrong)
    with pytest.raises(MarketError, match="Cannot read the strategy"):
        run("calm", strategy="nowhere.py")


def test_after_a_rewind_a_strategy_is_asked_again_only_about_a_new_future():
    asked = []

    def strategy(view):
        asked.append(view.day)
        assert not view.day or not view.prices.base[view.day :].any()
        return float(view.day > 1 and view.prices[-1] > view.prices[-2])

    def go_to(day):
        timeline.rewind(day)
        while timeline.market.day < day:
            timeline.advance(day)

    timeline = Timeline(load_scenario("sp500", seed=1).for_a_strategy())
    timeline.strategy_runner.attach(strategy, np.empty(0), 0)
    for day in (50, 10, 30):
        go_to(day)
    timeline.choose(Event(30, news=-8.0))
    go_to(60)
    assert asked == [*range(50), *range(30, 60)]
    again = run(timeline.scenario, days=60, strategy=strategy)
    assert timeline.history.recent["price"].tolist() == again.table("days")["price"].tolist()
