"""Orders a second beside other simulators. They simulate other markets, so this is only a scale"""

import contextlib
import io
import random
import warnings
from types import ModuleType

from benchmarks.measure import peer, race, seconds, show
from market_core import run

AGENTS = 1000


def ours() -> float:
    result = run("crowd", agents=AGENTS, days=4000, seed=1, keep_tables=False)
    return result.counts["calls"] / result.seconds


def bourse_rate(bourse: ModuleType) -> float:
    """Its fastest route from Python: random limit orders, submitted as arrays."""
    steps = 500

    def simulate() -> None:
        agents = [bourse.step_sim.agents.NumpyRandomAgents(AGENTS, (10, 100), (20, 50), 2)]
        market = bourse.core.StepEnvNumpy(1, 0, 2, 100_000)
        bourse.step_sim.run(market, agents, steps, 1, show_progress=False, use_numpy=True)

    return AGENTS * steps / race(simulate)[0]


def pams_rate(pams: ModuleType) -> float:
    """Its fundamentalist and noise agents, on one order book."""
    session = {"sessionName": 0, "iterationSteps": 2000, "maxNormalOrders": 10}
    session |= {"withOrderPlacement": True, "withOrderExecution": True, "withPrint": False}
    agents = {"class": "FCNAgent", "numAgents": AGENTS, "markets": ["Market"], "assetVolume": 50}
    agents |= {"cashAmount": 10_000, "noiseScale": 0.001, "timeWindowSize": [100, 200]}
    weights = {"fundamental": 1.0, "chart": 0.0, "noise": 1.0}
    agents |= {f"{kind}Weight": {"expon": [mean]} for kind, mean in weights.items()}
    settings = {
        "simulation": {"markets": ["Market"], "agents": ["Agents"], "sessions": [session]},
        "Market": {"class": "Market", "tickSize": 0.01, "marketPrice": 300.0},
        "Agents": agents | {"orderMargin": [0.0, 0.1]},
    }
    runner = pams.runners.SequentialRunner(settings=settings, prng=random.Random(1))
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        spent = seconds(runner.main)
    market = runner.simulator.markets[0]
    return (sum(market.get_n_buy_orders()) + sum(market.get_n_sell_orders())) / spent


def main() -> None:
    rate = ours()
    show(f"DSEM, {AGENTS:,} agents", rate, "/s")
    for name, measure in (("bourse", bourse_rate), ("pams", pams_rate)):
        if module := peer(name):
            theirs = measure(module)
            show(
                f"{name}, {AGENTS:,} agents",
                theirs,
                "/s",
                note=f"DSEM does {rate / theirs:,.4g}× as many",
            )
