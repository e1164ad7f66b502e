"""Question: does the critical point, past which prices run away, move with the number of stocks?

Below the critical point r_1, the log price follows the news times a gain of r_n/(1 - r_p/r_1),
where r_n is the news response and r_p the price response. So the inverse of the gain is a line in
r_p that reaches 0 at r_1, which finds the point without running a market that explodes. The answer
compares the point for the most stocks with that for one.
"""

import math

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments import fits
from market_core.experiments.experiment import Answer, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.questions.wording import by_case, join_with_and, sentence
from market_core.experiments.verdicts import side_of
from market_core.sweeps.charts import curves
from market_core.sweeps.measures import Measures, Observation

_NO_SHIFT_MARGIN = 0.02
_MOVES = {"above": "yes, it rises", "below": "yes, it falls", "level": "no"}


def damping(observation: Observation) -> Measures:
    """Measure one run: the inverse of its gain, which is 1 if nobody responds to the price."""
    gain = fits.fit_line(np.cumsum(observation.news), np.log(observation.closes))[0]
    return {
        "damping": observation.market.column("news_response").mean() / gain if gain else math.nan
    }


def critical_point(responses: Floats, dampings: Floats) -> float:
    """Find the price response at which the line through the dampings falls to 0."""
    slope, intercept = fits.fit_line(responses, dampings)
    return -intercept / slope if slope < 0 else math.nan


def _answer(runs: Runs) -> Findings:
    sizes, stocks, responses = (
        runs.axis("gains", key) for key in ("agents", "stocks", "price_response")
    )
    points = np.apply_along_axis(
        lambda each: critical_point(responses, each), 2, runs("gains", "damping")
    )
    named = {f"N = {size:,.0f}": each for size, each in zip(sizes, points, strict=True)}
    shifts = points[:, -1] - points[:, 0]
    found = [
        f"For {size}, r_1 is {join_with_and(f'{Figure(point):.3f}' for point in each)}: "
        f"a shift of {Figure(shift):.3f}."
        for (size, each), shift in zip(named.items(), shifts, strict=True)
    ]
    moves = [_MOVES.get(side_of(shift, 0, _NO_SHIFT_MARGIN), "undecided") for shift in shifts]
    counts = join_with_and(f"{count:.0f}" for count in stocks)
    answer = Answer(
        "Does the critical point move with the number of stocks?",
        sentence(by_case(named, moves)),
        "r_1 is where the index's response to news would diverge, extrapolated from r_p = "
        f"{responses[0]:g} to {responses[-1]:g}, for {counts} "
        f"stocks. {' '.join(found)} An interval within ±{_NO_SHIFT_MARGIN} counts as no shift.",
    )
    chart = curves(
        "Where the response to news diverges",
        stocks,
        named,
        "stocks",
        "critical point r_1",
        rules=[1],
        y_range=(1, 1.02),
        x_ticks=[(count, f"{count:.0f}") for count in stocks],
        x_range=(0, stocks[-1] + 1),
        wide=True,
    )
    return Findings(answers=[answer], charts=[chart])


EXPERIMENTS = [
    Experiment(
        "stocks",
        "Open question: the critical point of a market with several stocks",
        _answer,
        studies={
            "gains": Study(
                # Little friction, so that the price keeps close to the news.
                {"model": "basket", "friction": "0.001..0.005", "days": 400},
                {"agents": [40, 120], "stocks": [1, 3, 8, 20], "price_response": [0.6, 0.75, 0.9]},
                8,
                f"{__name__}:damping",
            )
        },
    )
]
