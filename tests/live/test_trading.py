"""Reading the market, trading in it, and real prices."""

import numpy as np
import pytest

from live_support import InlineWorker, drive, paused_app, press
from market_core import load_scenario, read_prices, run
from market_core.presentation.wording import number, percent
from market_core.sources.recording import recording_of
from market_core.trading.strategy import load_strategy
from support import ROOT, market_of, run_to, wait_until
from tui_market.charts.candles import day_candles
from tui_market.live.app import MarketApp
from tui_market.live.depth import market_depth
from tui_market.live.panels.price import PricePanel
from tui_market.live.session.session import Session

PRICES = ROOT / "tests" / "released" / "4f99750" / "prices.csv"


def view_of(pilot):
    return pilot.app.board.snapshot.main


def app_with(scenario, stored=None, **options):
    return MarketApp(scenario, stored, paused=True, worker_class=InlineWorker, **options)


@pytest.mark.parametrize(("preset", "size"), [("sp500", (160, 48)), ("csem-stable", (80, 24))])
def test_an_order_shows_rewinds_and_replays(preset, size):
    async def script(pilot):
        assert f"{2 * load_scenario(preset)['stake']:g} × an agent's" in await press(
            pilot, "]", "}"
        )
        assert "50% at next open" in await press(pilot, ">", ">", ">", "<")
        text = await press(pilot, "]")
        assert all(word in text for word in ("YOU", "profit", "impact", "holding"))
        assert "rank" not in text and "tuned" not in text
        assert "rewound" not in text and "fixed the stake" in await press(pilot, "}")
        traded = view_of(pilot)
        assert "(rewound)" in await press(pilot, "[", "[", "]", "]")
        assert view_of(pilot).guest.result == traded.guest.result
        await press(pilot, "s", "down", "enter")
        replay = run(f"{preset}-7")
        assert traded.guest.result.to_dict().items() <= replay.guest.items()
        assert "rewound" in replay.scenario.summary_line
        assert replay.final_price != run(preset, seed=7, days=100).final_price

    drive(paused_app(preset), script, size)


def test_a_strategy_trades_live_as_it_does_headless():
    example = ROOT / "docs" / "examples" / "trend.py"

    async def script(pilot):
        assert "Your strategy" in await press(pilot, *"]]]][]")
        assert "A strategy trades for you" in await press(pilot, ">")
        await press(pilot, "s", "down", "enter")
        headless = run("sp500", seed=7, days=200, strategy=example)
        assert view_of(pilot).price == headless.final_price == run("sp500-7").final_price

    drive(app_with(load_scenario("sp500", seed=7), strategy=load_strategy(example)), script)


def test_the_cursor_reads_off_a_day_by_keys_and_by_the_mouse():
    days = run("calm", seed=7, days=100).table("days")

    def readout(day):
        change = percent(days["price"][day] / days["price"][day - 1] - 1, 2, signed=True)
        return f"day {day}  price {number(days['price'][day])}  return {change}  volume"

    async def script(pilot):
        assert "day 100 " in await press(pilot, "j", "ctrl+u", *"100", "enter")
        text = await press(pilot, "x", "left", "shift+left")
        assert readout(97) in text and f"news {days['news'][97]:+.1f}" in text
        assert "▀" in await press(pilot, "escape", "up")
        await pilot.hover(PricePanel, offset=(2 + 2 * (90 - 52), 9))  # two columns a day, from 52
        assert readout(90) in await press(pilot)

    drive(paused_app("calm"), script)


def test_candles_hold_each_days_trades():
    days, trades = run_to(market_of("dsem", price_response=0.9), 30)
    candles = day_candles(days, trades)
    for day in range(1, 30):
        prices = [days["price"][day - 1], *trades["price"][trades["time"] // 1 == day]]
        drawn = candles.opens[day], candles.low[day], candles.high[day], candles.y[day]
        assert drawn == (prices[0], min(prices), max(prices), prices[-1])


def test_depth_is_the_sum_of_what_each_agent_would_trade():
    market = market_of("dsem", price_response="0..1")
    run_to(market, 50)
    depth, limits, agents = market_depth(market), market.limits(), market.agents()
    x, fraction = depth.prices[:, None], 1 / (1 + np.exp(-market.evidence()))
    wanted = fraction * (agents["cash"] + agents["shares"] * x) / x - agents["shares"]
    assert depth.buying == pytest.approx((wanted * (x <= limits["buy"])).sum(axis=1))
    assert depth.selling == pytest.approx(-(wanted * (x >= limits["sell"])).sum(axis=1))


def test_each_view_is_one_key_away():
    async def script(pilot):
        text = await press(pilot, *"]]]]")
        assert "Depth" not in text and "under 1 share hidden" in text
        gains = view_of(pilot).agent_summary.listed["gain"]
        assert gains[0] > gains[-1] and percent(gains[-1], signed=True) in text
        assert "trades only" in await press(pilot, "a") and "Depth" in await press(pilot, "d")
        assert "trend-following 0.787" in await press(pilot, "m")
        assert "agents by trend-following" in await press(pilot, "m")
        assert view_of(pilot).agent_summary.groups.shares.sum(axis=0) == pytest.approx(1)
        assert "log-log" in await press(pilot, "v") and "steps apart" in await press(pilot, "v")
        await press(pilot, "G", "ctrl+u", "3", "enter", "b")
        assert view_of(pilot).scenario.events[0].news == -3
        assert "first day = 100" in await press(pilot, "c", "enter", "v")

    drive(paused_app("sp500"), script)


def test_real_prices_play_with_their_dates_and_save_as_a_figure(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    series = read_prices(PRICES)
    recording = recording_of(series)

    async def script(pilot):
        text = await press(pilot, "j", "ctrl+u", *"2001-03", "enter")
        assert "2001-03-30  paused" in text and "Order tape" not in text and "trade" not in text
        assert view_of(pilot).price == series.values[64]
        assert "The prices end here" in await press(pilot, *"]" * 11)
        assert "only be watched" in await press(pilot, ">", "R", "g")
        await press(pilot, "s", "enter")
        wait_until((tmp_path / "prices.png").exists)
        assert "simulated agents" in await press(pilot, "n")

    drive(app_with(recording.scenario, recording), script)


def test_a_real_series_stands_beside_a_market_that_outlasts_it():
    async def script(pilot):
        text = await press(pilot, *"]" * 14, "g", ".")
        assert "599 days" in text and pilot.app.board.snapshot.second.day == 600
        assert "Order tape" in await press(pilot, "c")
        assert "599 days" in await press(pilot, "c", "down", "enter")

    beside = recording_of(read_prices(PRICES))
    drive(app_with(load_scenario("sp500", seed=7), beside=beside), script)


def test_watch_reads_a_price_file_before_it_asks_for_a_terminal(cli):
    assert "needs a terminal" in cli("watch", PRICES, "--from", "2002").err
    assert "Unknown column" in cli("watch", "calm", "--beside", PRICES, "--column", "x").err
    assert "market that reacts" in cli("watch", PRICES, "--strategy", "any.py").err


def test_the_tour_waits_at_each_stage():
    session, stops = Session(), []
    session.load(load_scenario("phase-tour", seed=1, agents=10))
    session.clock.pace.shift(99)
    for _ in range(6):
        while session.work():
            pass
        stops.append(session.markets.timeline.market.day)
        session.clock.toggle_pause()
    assert stops == [500, 1000, 1500, 2000, 2400, 2900]
