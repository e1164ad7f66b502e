"""The engines, against the plain rule and against numpy's random numbers"""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.measure import in_new_process, medians, race, show
from market_core import Simulation, load_scenario, run
from market_core.base.arrays import Floats
from market_core.models.dsem.base_market import BaseDsemMarket
from market_core.models.dsem.market import DsemMarket
from market_core.models.dsem.plain_engine import PlainDsemMarket
from market_core.models.market import FOREVER
from market_core.trading.strategy import View

WARM_UP_DAYS = 50
HERDING = load_scenario("sp500").to_dict()
DSEM_CASES = [
    ("the preset index", 64, load_scenario("index").to_dict()),
    ("the preset sp500", 64, HERDING),
    ("r_p = 0.5", 100, {"price_response": 0.5}),
    ("r_p = 0.5", 1000, {"price_response": 0.5}),
    ("r_p = 0.5", 10_000, {"price_response": 0.5}),
    ("r_p in {0.5, 1.5}", 10_000, {"price_response": [0.5, 1.5]}),
    ("r_p in 0..1", 10_000, {"price_response": "0..1"}),
    ("r_p in 0..1.5", 10_000, {"price_response": "0..1.5"}),
    ("the preset adaptive", 10_000, load_scenario("adaptive").to_dict()),
    ("herding as in sp500", 10_000, HERDING),
]


def dsem(agents: int, settings: dict[str, object], days: int = WARM_UP_DAYS) -> DsemMarket:
    market = DsemMarket(load_scenario({"model": "dsem"} | settings, agents=agents, seed=1))
    market.prepare()
    for _ in market.batches(days):
        pass
    return market


def plain_twin(market: DsemMarket) -> PlainDsemMarket:
    """The plain engine in the same state: at 10,000 agents it could not get there in time."""
    twin = PlainDsemMarket(market.scenario)
    twin.restore(market.save())
    twin.column("evidence")[:] = market.evidence()
    return twin


def cost(market: BaseDsemMarket, until_day: int = FOREVER, calls: int = FOREVER) -> Floats:
    """The seconds spent and the events made, up to a day or for a number of calls."""
    before, start = market.counts, time.perf_counter()
    while market.day < until_day and (left := before["calls"] + calls - market.counts["calls"]) > 0:
        market.advance(until_day=until_day, calls=left)
    events = sum(market.counts[name] - before[name] for name in ("calls", "fills"))
    return np.array([time.perf_counter() - start, events])


def compare(name: str, market: DsemMarket, days: int, stretches: int = 20) -> None:
    """The cost of an event over the same days, since calm and wild spells differ tenfold.

    The fast engine runs them all. The plain one samples each stretch, at a random time of day.
    """
    plain, fast, random = np.zeros(2), np.zeros(2), np.random.default_rng(1)
    plain_twin(market).advance(calls=1)
    for _ in range(stretches):
        end, calls = market.day + days // stretches, 10_000_000 // market.size
        fast += cost(market, end, calls=int(random.integers(market.size // 2)))
        plain += cost(plain_twin(market), end, calls)
        fast += cost(market, end)
    slow, quick = 1e9 * np.divide(*plain), 1e9 * np.divide(*fast)
    note = f"{quick:,.0f} against {slow:,.0f} ns an event"
    show(f"DSEM, {name}, N = {market.size:,}", slow / quick, note=note)


def daily_trader(view: View) -> float:
    return 0.4 if view.day % 2 else 0.6


def processor_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def trading_daily() -> None:
    """Whole calls of `run`, with the guest's accounts and its luck, and the same days by steps."""
    days = load_scenario("index")["days"]

    def step_through() -> None:
        market = Simulation("index", seed=1)
        for _ in range(days):
            market.step(hold=daily_trader(market.view))

    plain_run = partial(run, "index", seed=1)
    works = plain_run, partial(plain_run, strategy=daily_trader), step_through
    for work in works:
        work()
    plain, traded, stepped = medians(*(partial(processor_seconds, w) for w in works), rounds=9)
    note = f"{traded / days * 1e6:.0f} against {plain / days * 1e6:.0f} µs a day"
    show("A daily strategy on index, over a plain run", traded / plain, most=4, note=note)
    show("A step of Simulation on index, with an order", stepped / days * 1e6, "µs")


def main() -> None:
    trading_daily()
    for name, agents, settings in DSEM_CASES:
        compare(name, dsem(agents, settings), days=2_000_000 // agents)
    wild = dsem(10_000, {"price_response": [0.5, 1.5]}, days=0)
    compare("the first 10 days of {0.5, 1.5}", wild, days=10, stretches=10)

    # One seed gives each size the same news. The first days are the costliest for a large crowd.
    small, large, largest = (
        np.divide(*sum(cost(dsem(agents, {"price_response": 0.5}, 0), 20) for _ in range(runs)))
        for agents, runs in ((1000, 300), (100_000, 3), (1_000_000, 1))
    )
    show("Cost of an event, N = 100,000 over N = 1,000", large / small, most=3)
    show("Cost of an event, N = 1,000,000 over N = 1,000", largest / small, most=6)
    show("The preset crowd: 10,000 agents, 1,000 days", run("crowd", seed=1).seconds, "s")
    code = (
        "import market_core\nprint(market_core.run('crowd', agents=10**6, days=5, seed=1).seconds)"
    )
    spent, memory = in_new_process(code)
    show("A million agents, headless", memory, "MB", most=1000, note=f"{spent / 5:.2f} s a day")

    random, room = np.random.default_rng(1), np.empty(10_000)
    auctions = partial(run, "csem-stable", agents=10_000, days=2000, seed=1, keep_tables=False)
    normals, level, parabola = race(
        lambda: [random.standard_normal(out=room) for _ in range(2000)],
        auctions,
        partial(auctions, degree=2),
    )
    note = f"{level / 2e7 * 1e9:.1f} ns an agent and day"
    show("CSEM, degree 0, N = 10,000, over drawing its normals", level / normals, most=2, note=note)
    show("CSEM, degree 2 over degree 0", parabola / level, most=5)
