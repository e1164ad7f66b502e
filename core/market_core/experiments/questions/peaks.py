"""Question: are the peaks of the price sharper than its troughs?

A turn is sharp if the price lies far from it on the days around it. The answer is yes if peaks are
sharper beyond chance. Prices are taken in logs: in plain prices, even a random walk has sharper
peaks.

A steady drift favours neither. It steepens one side of each turn and flattens the other, and
sharpness is taken over both sides.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments.experiment import Answer, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.questions.markets import INDEX, MARKETS
from market_core.experiments.questions.wording import by_case, join_with_and, sentence
from market_core.experiments.verdicts import side_of
from market_core.presentation.chart import Chart
from market_core.prices.series import PriceSeries
from market_core.stats.turning_points import peak_profile
from market_core.sweeps.charts import curves
from market_core.sweeps.measures import Measures, Observation

Shapes: TypeAlias = Callable[[str], Floats]
"""Given the name of a measure of `shapes`, return its value in each run or stretch."""

NAME = "peaks"
_MARKETS = MARKETS | {"index": INDEX}
_STRETCH_DAYS = 500
"""A stretch this long holds about seven peaks and seven troughs."""
_LEAST_DAYS = 5 * _STRETCH_DAYS
PRICES_WANTED = f"at least {_LEAST_DAYS:,} daily closes, with their dates"
_MOST_SERIES_DRAWN = 6

_WINDOW_DAYS = 20
"""A peak or trough is the extreme price of this many days on either side."""
_SHARPNESS_DAYS = 5
"""Its sharpness is measured over this many days on either side."""
_ALIKE_MARGIN = 0.05
_DAYS_SHOWN = np.array([-20, -15, -10, -5, -3, -1, 0, 1, 3, 5, 10, 15, 20])
_SIGN_OF_TURN = {"peaks": 1, "troughs": -1}
"""A trough is a peak of the series turned upside down."""
_SHARPER = {"above": "yes", "below": "no (troughs are sharper)", "level": "no (they are alike)"}
_METHOD = (
    f"A peak or trough is the extreme of {_WINDOW_DAYS} days either side, and its sharpness the "
    f"mean distance of the log price from it within {_SHARPNESS_DAYS} days. The asymmetry is the "
    "log of the peaks' sharpness over the troughs', and an interval within "
    f"±{_ALIKE_MARGIN} counts as alike. The two-point market is the thesis's, with price "
    "responses of 0.5 or 1.5; sp500 and index are the presets, and only index has fear."
)
_METHOD_FOR_FILES = (
    f"Each series is cut into stretches of about {_STRETCH_DAYS} days, which are measured as runs "
    "are."
)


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
    """Say whether peaks are sharper, from the asymmetry of each run or stretch."""
    return _SHARPER.get(side_of(asymmetries, 0, _ALIKE_MARGIN), "undecided")


def can_judge(series: PriceSeries) -> bool:
    """Whether a user's series is daily, and long enough to give several stretches."""
    return series.spacing == "daily" and len(series.values) >= _LEAST_DAYS


def shapes_by_stretch(log_prices: Floats) -> Shapes:
    """Cut one history into stretches and measure each, so that their scatter gives an interval."""
    stretches = np.array_split(log_prices, len(log_prices) // _STRETCH_DAYS)
    measured = [shapes(stretch) for stretch in stretches]
    return lambda measure: np.array([each[measure] for each in measured])


def _answer(question: str, method: str, cases: list[tuple[str, Shapes]]) -> Answer:
    names = [name for name, _ in cases]
    asymmetries = [measured("asymmetry") for _, measured in cases]
    found = [f"{Figure(each):.2f} in {name}" for name, each in zip(names, asymmetries, strict=True)]
    return Answer(
        question,
        sentence(by_case(names, [sharper(each) for each in asymmetries])),
        f"{method} The asymmetry is {join_with_and(found)}.",
    )


def _chart(title: str, measured: Shapes) -> Chart:
    profiles = {
        turn: np.array([measured(f"{turn}_{day}") for day in _DAYS_SHOWN]) for turn in _SIGN_OF_TURN
    }
    return curves(
        title, _DAYS_SHOWN, profiles, "days from the turn", "distance, in daily deviations"
    )


def _conclude(runs: Runs) -> Findings:
    """Answer for the simulated markets, and then for any prices that the user supplied."""
    simulated: list[tuple[str, Shapes]] = [(name, runs.sweeps[name].values) for name in _MARKETS]
    supplied = [
        (series.name, shapes_by_stretch(np.log(series.values)))
        for series in runs.prices
        if can_judge(series)
    ]
    answers = [_answer("Are peaks sharper than troughs?", _METHOD, simulated)]
    if supplied:
        question = "Are peaks sharper than troughs in the prices supplied?"
        answers.append(_answer(question, _METHOD_FOR_FILES, supplied))
    charts = [_chart(f"{name}, simulated", measured) for name, measured in simulated]
    charts += [
        _chart(f"{name}, supplied", measured) for name, measured in supplied[:_MOST_SERIES_DRAWN]
    ]
    return Findings(answers=answers, charts=charts)


EXPERIMENTS = [
    Experiment(
        NAME,
        "Open question: are peaks sharper than troughs?",
        _conclude,
        studies={
            name: Study(market | {"days": 5000}, {}, 100, f"{__name__}:turns")
            for name, market in _MARKETS.items()
        },
    )
]
