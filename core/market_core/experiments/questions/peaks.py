"""Question: are the peaks of the price sharper than its troughs?

A turn is sharp if the price lies far from it on the days around it. The answer is yes if peaks are
sharper beyond chance. Prices are taken in logs: in plain prices, even a random walk has sharper
peaks.
"""

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments.experiment import Answer, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.questions.markets import MARKETS, MARKETS_EXPLAINED
from market_core.experiments.questions.wording import by_case, join_with_and, sentence
from market_core.experiments.verdicts import side_of
from market_core.stats.turning_points import peak_profile
from market_core.sweeps.charts import curves
from market_core.sweeps.measures import Measures, Observation

_WINDOW_DAYS = 20
"""A peak or trough is the extreme price of this many days on either side."""
_SHARPNESS_DAYS = 5
"""Its sharpness is measured over this many days on either side."""
_ALIKE_MARGIN = 0.05
_DAYS_SHOWN = np.array([-20, -15, -10, -5, -3, -1, 0, 1, 3, 5, 10, 15, 20])
_SIGN_OF_TURN = {"peaks": 1, "troughs": -1}
"""A trough is a peak of the series turned upside down."""
_SHARPER = {"above": "yes", "below": "no, troughs are sharper", "level": "no, they are alike"}


def shapes(log_prices: Floats) -> Measures:
    """Measure the mean shape of peaks and of troughs, in daily deviations, and their asymmetry.

    The asymmetry is the log of the peaks' sharpness over the troughs'.
    """
    profiles = np.array(
        [peak_profile(sign * log_prices, _WINDOW_DAYS) for sign in _SIGN_OF_TURN.values()]
    )
    near_the_turn = slice(_WINDOW_DAYS - _SHARPNESS_DAYS, _WINDOW_DAYS + _SHARPNESS_DAYS + 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        profiles /= np.diff(log_prices).std()
        peaks, troughs = np.log(profiles[:, near_the_turn].sum(axis=1))
    return {"asymmetry": peaks - troughs} | {
        f"{turn}_{day}": profile[_WINDOW_DAYS + day]
        for turn, profile in zip(_SIGN_OF_TURN, profiles, strict=True)
        for day in _DAYS_SHOWN
    }


def turns(observation: Observation) -> Measures:
    """Measure the peaks and troughs of one run."""
    return shapes(np.log(observation.closes))


def sharper(asymmetries: Floats) -> str:
    """Say whether peaks are sharper, from each run's asymmetry."""
    return _SHARPER.get(side_of(asymmetries, 0, _ALIKE_MARGIN), "undecided")


def _answer(runs: Runs) -> Findings:
    asymmetries = {market: runs(market, "asymmetry") for market in MARKETS}
    found = [f"{Figure(100 * each):.1f}% in {market}" for market, each in asymmetries.items()]
    answer = Answer(
        "Are peaks sharper than troughs?",
        sentence(by_case(MARKETS, [sharper(each) for each in asymmetries.values()])),
        f"A peak or trough is the extreme of {_WINDOW_DAYS} days either side, and its sharpness "
        f"the mean distance of ln p from it within {_SHARPNESS_DAYS} days. {MARKETS_EXPLAINED} "
        f"Peaks are sharper by {join_with_and(found)}. An interval within ±{_ALIKE_MARGIN:.0%} "
        "counts as alike.",
    )
    charts = [
        curves(
            market,
            _DAYS_SHOWN,
            {
                turn: np.array([runs(market, f"{turn}_{day}") for day in _DAYS_SHOWN])
                for turn in _SIGN_OF_TURN
            },
            "days from the turn",
            "distance, in daily deviations",
        )
        for market in MARKETS
    ]
    return Findings(answers=[answer], charts=charts)


EXPERIMENTS = [
    Experiment(
        "peaks",
        "Open question: are peaks sharper than troughs?",
        _answer,
        studies={
            name: Study(market | {"days": 5000}, {}, 100, f"{__name__}:turns")
            for name, market in MARKETS.items()
        },
    )
]
