"""The fast engine samples the same process as the plain one."""

import inspect
from functools import cache

import numba
import numpy as np
import pytest
from scipy import stats

from market_core import load_scenario
from market_core.models.dsem import indexed_engine, matching
from market_core.models.dsem.market import DsemMarket
from market_core.models.dsem.plain_engine import PlainDsemMarket
from support import log_returns, run_to

RUNS = 120
MEASURES = ("calls a day", "trades a day", "fills a trade", "volatility", "wealth spread")
HERDS = {"herding": 0.7, "rethinking": 0.01}
FEARS = {"fear": 30, "fear_memory": 5, "news_interval": 0.25}
FRENZY = {"agents": 12, "price_response": [0, 1.25], "news_response": "0..1"}
CASES = {
    "anticorrelated": ({"agents": 80, "price_response": -0.6}, 100),
    "intermittent": ({"agents": 200, "price_response": -0.45}, 30),
    "calm": ({"price_response": 0}, 100),
    "trending": ({"price_response": 0.9}, 100),
    "runaway, to the evidence limit": ({"agents": 30, "price_response": 1.1}, 150),
    "a frenzy": (FRENZY, 12),
    "two values": ({"price_response": [0.5, 1.5]}, 100),
    "many values": ({"price_response": np.linspace(-0.5, 1.4, 9).tolist()}, 100),
    "a range": ({"price_response": "0..1.5"}, 100),
    "a range in bands": ({"agents": 700, "price_response": "0..1.5"}, 4),
    "a crowd": ({"agents": 1000, "price_response": [0.5, 1.5], "wealth_spread": 1}, 2),
    "adaptive": ({"price_response": [-0.5, 0.5, 1.25], "adaptive": True}, 100),
    "equal frictions": ({"price_response": 0.5, "friction": 0.02, "news_interval": 0.3}, 100),
    "herding": ({"price_response": "-0.35..0.95", "friction": "0..0.002"} | HERDS, 100),
    "herding in two camps": ({"price_response": [0.5, 1.5], "adaptive": True} | HERDS, 60),
    "herding into a frenzy": (FRENZY | {"herding": 0.05}, 12),
    "fear": ({"price_response": 0.5} | FEARS, 60),
    "fear in a herd": ({"price_response": [-0.3, 0.6]} | FEARS | HERDS, 60),
    "fear in a herding crowd": ({"agents": 600, "price_response": "0..1"} | FEARS | HERDS, 4),
    "shifting": ({"agents": 40, "adaptive_step": 0.1}, 100),
    "a shifting crowd": ({"agents": 600, "adaptive_step": 0.3, "friction": 0.003}, 5),
    "a herding crowd": ({"agents": 700, "price_response": "0..1.5"} | HERDS, 4),
}
# One chance in a hundred that any comparison in this file fails for a correct engine.
THRESHOLD = 0.01 / (len(CASES) * len(MEASURES))


@cache
def ensemble(engine, case):
    settings, days = CASES[case]
    rows = []
    for seed in range(RUNS):
        market = engine(load_scenario({"model": "dsem", "seed": seed} | settings))
        _, trades = run_to(market, days)
        counts, ticks = market.counts, log_returns(np.append(1.0, trades["price"]))
        activity = (
            counts["calls"] / days,
            counts["trades"] / days,
            counts["fills"] / max(counts["trades"], 1),
        )
        rows.append((*activity, np.sqrt(np.sum(ticks**2) / days), np.log(market.wealth()).std()))
    return np.array(rows)


def p_values(engine, case):
    """Runs are paired by seed, which gives them the same agents and the same news."""
    ours, reference = ensemble(engine, case), ensemble(PlainDsemMarket, case)
    return dict(zip(MEASURES, stats.wilcoxon(ours, reference).pvalue, strict=True))


@pytest.mark.parametrize("case", CASES)
def test_the_engines_agree(case):
    found = p_values(DsemMarket, case)
    assert min(found.values()) > THRESHOLD, found


@pytest.mark.parametrize(("agents", "herding"), [(600, 0), (150, 1e-9)])
def test_from_one_state_both_pick_the_same_callers_and_repliers(agents, herding):
    """Far from balance, so that rates differ widely and thinning and rejection must work."""
    scenario = load_scenario(
        {
            "model": "dsem",
            "seed": 1,
            "agents": agents,
            "price_response": "0..1.5",
            "herding": herding,
        }
    )
    scenario = scenario.replace(news_response="-0.1..0.1", events=[{"day": 0, "news": 12}])
    tallies = []
    for engine in (DsemMarket, PlainDsemMarket):
        market = engine(scenario)
        market.advance(calls=0)
        market._state["news_count"], market._state["news_interval"] = 1, 1e9
        eagerness = np.argsort(np.argsort(market.limits()["ideal"])) * 10 // agents
        # Only the arrays are put back, so that the random streams go on.
        start = [
            (array.view("u1"), array.view("u1").copy()) for array in market._saved_arrays().values()
        ]
        callers, repliers = np.zeros((2, 10)), np.zeros(10)
        for _ in range(12_000):
            for array, saved in start:
                array[...] = saved
            order = market.advance(calls=1, tape=True).orders
            callers[order["side"][0], eagerness[order["caller"][0]]] += 1
            if order["fills"][0]:
                repliers[eagerness[market.recent_fills()["agent"][-1]]] += 1
        tallies.append((callers.ravel(), repliers))
    for ours, reference in zip(*tallies, strict=True):
        counts = np.array([ours, reference])
        assert stats.chi2_contingency(counts[:, counts.sum(axis=0) > 10]).pvalue > 0.001


# Each edit breaks a rule when a switch is on, so that one compilation serves both rules.
RULES = ("the volume condition", "the traders' exemption")
SWITCH = "market.behaviour[0].auctions_today"  # which a market of calls never uses
EDITS = {
    "shares if shares < volume else": f"shares if shares < volume or {SWITCH} == 0 else",
    "ROUND_OFF, room)": "ROUND_OFF, 1)",  # the quick test, which is only a shortcut
    "agent.price_response * old_drift": (
        f"agent.price_response * (agent_index.header[0].drift if {SWITCH} == 1 else old_drift)"
    ),
}


@cache
def breakable_kernel():
    """The indexed engine, compiled from its own source with those edits."""
    sources = [inspect.getsource(each) for each in (matching, indexed_engine)]
    for old, new in EDITS.items():
        assert "".join(sources).count(old) == 1
        sources = [source.replace(old, new) for source in sources]
    namespaces = [{"__name__": "broken", "uncached": numba.njit} for _ in sources]
    for source, namespace in zip(sources, namespaces, strict=True):
        exec(compile(source.replace("@kernel", "@uncached"), "<broken>", "exec"), namespace)
    namespaces[1]["find_repliers"] = namespaces[0]["find_repliers"]
    return namespaces[1]["advance"]


@pytest.mark.parametrize("rule", RULES)
def test_the_comparison_fails_when_a_rule_is_broken(rule):
    class Broken(DsemMarket):
        def _run_kernel(self):
            self.arrays.behaviour["auctions_today"] = RULES.index(rule)
            breakable_kernel()(self.arrays, self.agent_index, *self._randoms)

    for case in ("anticorrelated", "two values", "a range"):
        assert min(p_values(Broken, case).values()) < THRESHOLD, case
