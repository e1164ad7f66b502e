"""The engines, against the plain rule and against numpy's random numbers"""

import time
from functools import partial

import numpy as np

from benchmarks.measure import in_new_process, medians, race, show
from market_core import load_scenario, run
from market_core.base.arrays import Floats
from market_core.models.dsem.base import DsemBase
from market_core.models.dsem.market import DsemMarket
from market_core.models.dsem.plain import PlainDsemMarket
from market_core.models.market import FOREVER
from market_core.models.scenario import Scenario

WARM_UP_DAYS = 50
DSEM_CASES = [
    ("r_p = 0.5", 100, {"price_response": 0.5}, 4),
    ("r_p = 0.5", 1000, {"price_response": 0.5}, 40),
    ("r_p = 0.5", 10_000, {"price_response": 0.5}, 200),
    ("r_p in {0.5, 1.5}", 10_000, {"price_response": [0.5, 1.5]}, 30),
    ("r_p in 0..1", 10_000, {"price_response": "0..1"}, 10),
    ("r_p in 0..1.5", 10_000, {"price_response": "0..1.5"}, 10),
    ("adapting in {0.5, 1.5}", 10_000, {"price_response": [0.5, 1.5], "adaptive": True}, 30),
    ("the preset adaptive", 10_000, load_scenario("adaptive").to_dict(), 30),
]


def warmed_up(scenario: Scenario) -> DsemMarket:
    market = DsemMarket(scenario)
    for _ in market.batches(WARM_UP_DAYS):
        pass
    return market


def plain_twin(market: DsemMarket) -> PlainDsemMarket:
    """The plain engine in the same state: at 10,000 agents it could not get there in time."""
    twin = PlainDsemMarket(market.scenario)
    twin.restore(market.save())
    twin.column("evidence")[:] = market.evidence()
    return twin


def cost(market: DsemBase, until_day: int = FOREVER, calls: int = FOREVER) -> Floats:
    """The seconds spent and the events made, up to a day or for a number of calls."""
    before, start = market.counts, time.perf_counter()
    while market.day < until_day and (left := before["calls"] + calls - market.counts["calls"]) > 0:
        market.advance(until_day=until_day, calls=left)
    events = sum(market.counts[name] - before[name] for name in ("calls", "fills"))
    return np.array([time.perf_counter() - start, events])


def plain_and_fast(market: DsemMarket) -> tuple[float, float]:
    """Seconds an event over the same days, since calm and wild spells differ tenfold in cost.

    The fast engine runs them all. The plain one samples the start of each of 20 stretches.
    """
    plain, fast = np.zeros(2), np.zeros(2)
    plain_twin(market).advance(calls=1)
    for _ in range(20):
        plain += cost(plain_twin(market), calls=10_000_000 // market.size)
        fast += cost(market, until_day=market.day + 200_000 // market.size)
    return plain[0] / plain[1], fast[0] / fast[1]


def dsem(agents: int, settings: dict[str, object]) -> DsemMarket:
    return warmed_up(load_scenario({"model": "dsem"} | settings, agents=agents, seed=1))


def main() -> None:
    for name, agents, settings, target in DSEM_CASES:
        plain, fast = plain_and_fast(dsem(agents, settings))
        note = f"{fast * 1e9:,.0f} against {plain * 1e9:,.0f} ns an event"
        show(f"DSEM, {name}, N = {agents:,}", plain / fast, least=target, note=note)

    sizes = [dsem(agents, {"price_response": 0.5}) for agents in (1000, 100_000)]
    small, large = medians(
        *(lambda market=each: np.divide(*cost(market, calls=5_000_000)) for each in sizes)
    )
    show("Cost of an event, N = 100,000 over N = 1,000", large / small, most=6)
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
