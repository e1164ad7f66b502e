"""Each claim's rule says yes where the thesis's law is planted, and no for a model that breaks it.

Claims 15 and 16 have their controls in test_real_prices.py.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from market_core import load_scenario, reproduce
from market_core.experiments.catalogue import EXPERIMENTS
from market_core.experiments.experiment import Runs
from market_core.experiments.thesis import appendices, csem_sizes, dsem_facts
from market_core.experiments.thesis.dsem_phases import spells_of_activity
from market_core.stats import synthesis
from market_core.sweeps.grid import Grid


class Planted:
    """A sweep whose measures come from a formula of the settings, with a little noise."""

    def __init__(self, study, law):
        self.grid = Grid.of(load_scenario(study.scenario, seed=1), study.vary)
        *axes, replicate = np.meshgrid(
            *self.grid.axes.values(), np.arange(study.replicates), indexing="ij"
        )
        names = [key.replace("price_response.", "response_") for key in self.grid.axes]
        settings = dict(study.scenario) | dict(zip(names, axes, strict=True))
        self.measures = law(SimpleNamespace(**settings, replicate=replicate))
        self.noise = 1 + 1e-4 * np.random.default_rng(0).standard_normal(replicate.shape)

    def values(self, measure):
        return self.measures[measure] * self.noise


def tails(alpha, cutoff, prefix=""):
    return {
        f"{prefix}{name}_{side}": value
        for name, value in (("alpha", alpha), ("cutoff", cutoff))
        for side in ("positive", "negative")
    }


def limits(at, ceiling_until=0.07, point=0.12, power=1.57, mean=1.11, variance=0.94):
    free = 0.05 * np.maximum(at.forecast_error - point, 0.015) ** -power
    distance = np.maximum(at.forecast_error - 0.12, 0.01)
    return {
        "highest_price": np.where(
            at.forecast_error <= ceiling_until, 1 / at.investment_limit, free
        ),
        "mean_price": distance**-mean,
        "log_price_variance": distance**-variance,
    }


def sizes(at, limit=0.082, power=1.73, nu=1.82, gamma=1.29, slowing=1.5):
    distance = np.maximum(at.forecast_error - limit - 0.3 * at.agents ** (-1 / nu), 1e-3)
    return {
        "highest_price": 0.5 * distance**-power,
        "log_price_variance": distance**-gamma,
        "transient": at.agents**slowing,
    }


def csem_tails(at, until=0.03, alpha=0.8, gains_scale=True):
    found = tails(alpha, np.where(at.forecast_error <= until, 5, 1))
    return found if gains_scale else found | {"cutoff_positive": 1}


def crowds(at, above=-1, below=0):
    return {
        "log_price_variance": at.agents ** np.where(at.forecast_error > 0.1, above, below * 1.0)
    }


def traits(at, caution=3, memory=0):
    return {"t_risk_aversion": caution, "t_forecast_error": 0.1, "t_memory": memory, "t_degree": 0}


def phases(at, onset=-0.335, jump=0.28, at_zero=0.4, power=0.185, distance=0.55):
    middle = jump + (at_zero - jump) * (1 - at.price_response / onset)
    critical = 1 - distance * (1 - at.price_response) ** power
    return {
        "hurst": np.select(
            [at.price_response < onset, at.price_response < 0.5], [0, middle], critical
        )
    }


def onsets(at, sharpening=1):
    return {"hurst": 0.1 * (300 / at.agents) ** sharpening}


def extremes(at, days=30, contrast=20, passages=10):
    near = np.equal(at.price_response, -0.45)
    return {"days_to_run_away": days, "contrast": np.where(near, contrast, 3), "passages": passages}


def one_response(at, cutoff=1):
    return tails(1.5, cutoff)


def pairs(at, alpha=1.64, lean=0.35, real_from=(0.35, 1.25), long_memory_at=None, calm_gain=1):
    low, high = at.response_0, at.response_1
    real = (low > real_from[0]) & (high > real_from[1]) & (low != long_memory_at)
    scatter = np.random.default_rng(0).standard_normal((2, *low.shape))
    gap = np.abs(high) - np.abs(low)
    ratio = np.exp(-calm_gain * gap + 0.35 * scatter[0])
    return {
        **tails(alpha, np.exp(high - lean * low + 0.2 * scatter[1])),
        **tails(1.5, 5, "tick_"),
        "memory": np.where(real, 10, 1000),
        "volatility_hurst": 0.7,
        "wealth_ratio": ratio ** np.sign(high - low),
    }


def timescales(at, alpha=1.55, drift=0, clustering=0.72, shuffled=0.52):
    found = {"volatility_hurst": clustering, "shuffled_hurst": shuffled}
    for place, days in enumerate(dsem_facts.INTERVALS):
        found |= tails(alpha + drift * (place - 4.5), 5, f"every_{days}_")
    return found


LAWS = {
    "csem-2": limits,
    "csem-1": sizes,
    "csem-tails": csem_tails,
    "csem-3": crowds,
    "csem-wealth": traits,
    "dsem-1": phases,
    "dsem-2": onsets,
    "dsem-extremes": extremes,
    "dsem-3": one_response,
    "dsem-4": pairs,
    "dsem-timescales": timescales,
}
BROKEN = {
    1: [{"ceiling_until": 0.03}, {"ceiling_until": 0.1}],
    2: [{"point": 0.09}, {"power": 2}],
    3: [{"limit": 0.06}, {"power": 2}, {"nu": 1}, {"gamma": 1}, {"slowing": 1}],
    4: [{"until": 0}, {"until": 0.07}, {"alpha": 1.5}, {"gains_scale": False}],
    5: [{"onset": -0.52}, {"jump": 0.12}],
    6: [{"at_zero": 0.5}, {"power": 0.1}, {"distance": 0.9}],
    7: [{"days": np.nan}],
    8: [{"contrast": 4}, {"passages": 1}],
    9: [{"alpha": 3}],
    10: [{"lean": 0}],
    11: [{"alpha": 2}, {"drift": 0.15}],
    12: [{"clustering": 0.5}, {"shuffled": 0.72}],
    13: [{"real_from": (0.35, 1)}, {"real_from": (0, 1.25)}, {"long_memory_at": 0.5}],
    14: [{"calm_gain": -1}, {"calm_gain": 0.2}],
    "E": [{"mean": 1.3}, {"variance": 1.1}],
    "N": [{"above": 0}, {"below": -1}],
    "S": [{"sharpening": -1}],
    "T": [{"cutoff": 5}],
    "W": [{"caution": 0}, {"memory": 3}],
}
OWNERS = {claim.id: name for name, each in EXPERIMENTS.items() for claim in each.claims}


def planted_verdict(claim, **changes):
    experiment, law = EXPERIMENTS[OWNERS[claim]], LAWS[OWNERS[claim]]
    sweeps = {
        name: Planted(study, lambda at: law(at, **changes))
        for name, study in experiment.studies.items()
    }
    return experiment.conclude(Runs(sweeps, 1, False)).verdicts[claim][1]


def test_every_claim_has_a_control():
    assert set(OWNERS) == {*BROKEN, 15, 16, "B", "C1", "C2"}


@pytest.mark.parametrize("claim", BROKEN)
def test_the_planted_law_passes_and_each_broken_one_fails(claim, monkeypatch):
    monkeypatch.setattr(csem_sizes, "_RESAMPLES", 5)
    assert planted_verdict(claim)
    for changes in BROKEN[claim]:
        agrees = planted_verdict(claim, **changes)
        assert agrees is not None and not agrees, changes


def test_a_critical_point_that_follows_no_law_of_size_is_undecided(monkeypatch):
    monkeypatch.setattr(csem_sizes, "_RESAMPLES", 5)
    assert planted_verdict(3, nu=100, limit=-0.19) is None


def verdicts(name, folder, replicates=1, **changes):
    """Of the quick experiment, run on a market with those settings."""
    experiment = EXPERIMENTS[name]
    studies = {
        key: replace(study, scenario={**study.scenario, **changes}, replicates=replicates)
        for key, study in experiment.quick.items()
    }
    with ThreadPoolExecutor(1) as thread:
        found = reproduce(
            replace(experiment, quick=studies), quick=True, out=folder, seed=1, executor=thread
        )
    return {claim.id: claim.verdict for claim in (*found.claims, *found.checks)}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("name", "changes", "failing"),
    [
        ("csem-2", {"utility": "exponential", "days": 1000}, [1]),
        ("csem-tails", {"forecast_variance": "prediction", "agents": 100, "days": 3000}, [4]),
        ("dsem-extremes", {"price_response": 0.9, "agents": 20, "replicates": 8}, [7, 8]),
    ],
)
def test_a_real_market_with_the_wrong_rules_fails(name, changes, failing, tmp_path):
    found = verdicts(name, tmp_path, **changes)
    assert [found[claim] for claim in failing] == ["no"] * len(failing)


def test_spells_tell_intermittency_from_steady_trade_and_from_one_change():
    def spells(trades_by_spell):
        times = np.repeat(np.arange(100) * 10 + 5.0, trades_by_spell)
        return spells_of_activity(SimpleNamespace(closes=np.ones(1000), trades={"time": times}))

    assert spells([500] * 100) == {"contrast": 1, "passages": 0}
    assert spells([10] * 50 + [200] * 50) == pytest.approx({"contrast": 20, "passages": 1})
    assert spells(([10] * 10 + [200] * 10) * 5) == pytest.approx({"contrast": 20, "passages": 9})


def test_the_appendices_fail_with_the_wrong_estimator_or_process(tmp_path, monkeypatch):
    # One estimator under all three names, on flights with no fat tails, and a clock that ticks
    # with the jumps.
    estimate = appendices.estimate
    monkeypatch.setattr(appendices, "estimate", lambda steps, _: estimate(steps))
    monkeypatch.setattr(synthesis, "levy_steps", lambda _, size, random: random.normal(size=size))
    monkeypatch.setattr(appendices, "last_ticks", lambda times, _: np.arange(len(times)))
    assert verdicts("estimators", tmp_path / "c") == {"C1": "no", "C2": "no"}
    assert verdicts("sampling", tmp_path / "b") == {"B": "no"}
