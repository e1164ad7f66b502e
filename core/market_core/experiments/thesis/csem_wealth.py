"""Check W: in CSEM, cautious agents end richer, and their other traits hardly matter.

This repeats the thesis's Run 6. Log wealth is regressed on each trait. The check agrees if the
slope for risk aversion is clearly more than its standard error, and the other slopes clearly less.
"""

import numpy as np

from market_core.experiments import fits
from market_core.experiments.experiment import Claim, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.verdicts import all_of, between
from market_core.sweeps.charts import curves
from market_core.sweeps.measures import Measures, Observation

RUN_6 = {
    "model": "csem",
    "agents": 400,
    "forecast_error": "0..0.5",
    "risk_aversion": "0..3",
    "degree": [0, 1, 2],
}
RUN_LENGTHS = {"days": [2500, 5000, 7500, 10_000]}
"""The thesis looks four times, and its text does not say when."""
TRAITS = {"risk_aversion": "a", "forecast_error": "σ", "memory": "M", "degree": "d"}
"""Each trait, and the thesis's symbol for it."""


def wealth_regressions(observation: Observation) -> Measures:
    """Measure one run: the slope of log wealth on each trait, over its standard error."""
    log_wealth = np.log(np.maximum(observation.market.wealth(), 1e-300))  # 0 has no logarithm
    return {
        f"t_{trait}": fits.slope_over_error(observation.market.column(trait), log_wealth)
        for trait in TRAITS
    }


def _judge_traits(runs: Runs) -> Findings:
    slopes = {symbol: runs("traits", f"t_{trait}") for trait, symbol in TRAITS.items()}
    figures = {symbol: Figure(fits.mean_by_replicate(each)) for symbol, each in slopes.items()}
    described = ", ".join(f"{symbol} {each:.1f}" for symbol, each in figures.items())
    caution, *others = figures.values()
    agrees = all_of(between(caution, least=1), *(between(each, -1, 1) for each in others))
    chart = curves(
        "Regression of ln wealth on each trait",
        runs.axis("traits", "days"),
        slopes,
        "days",
        "slope over its standard error",
        rules=[-1, 1],
    )
    return Findings({"W": (f"slope over its error: {described}", agrees)}, charts=[chart])


def _studies(replicates: int) -> dict[str, Study]:
    return {"traits": Study(RUN_6, RUN_LENGTHS, replicates, f"{__name__}:wealth_regressions")}


EXPERIMENTS = [
    Experiment(
        "csem-wealth",
        "CSEM Run 6: wealth against each trait of an agent",
        _judge_traits,
        studies=_studies(24),
        quick=_studies(3),
        claims=[
            Claim(
                "W",
                "CSEM: ln wealth rises with risk aversion a; σ, M and d are largely irrelevant",
                "a's slope is 3.7 times its error in one sample, σ's 0.5",
                "the interval of a's slope over its error is above 1; the others' are within ±1",
            )
        ],
    )
]
