"""Question: is the transition out of DSEM's frozen phase a true jump, of the first order?

As the price response r_p rises past an onset r_2, the Hurst exponent H of returns leaves 0. The
thesis's test fits this as a continuous rise, H = C·(r_p - r_2)^b. If it is really a jump, the power
b falls towards 0 as the market grows. The answer is yes if b falls beyond chance.
"""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments import fits
from market_core.experiments.experiment import Answer, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.thesis.dsem_phases import hurst_chart, transition_figures
from market_core.experiments.verdicts import Tally, Verdict
from market_core.presentation.chart import Chart
from market_core.sweeps.charts import curves
from market_core.sweeps.result import means_of

THESIS_FALL = -0.25
"""In the thesis, the fitted power goes as the number of agents to this exponent."""
THESIS_ERROR = 0.04
_CONTROL_TRIALS = 20
_ONSETS_TRIED = np.arange(-0.7995, -0.2, 0.001)
_POWERS_TRIED = np.geomspace(0.02, 1.5, 120)


class Sharpening(NamedTuple):
    """How the fitted power changes with the size of the market."""

    powers: Floats
    """The fitted power, by size and replicate."""
    fall: Figure
    """The exponent m in power ∝ agents^m. It is negative if the transition sharpens."""

    @property
    def falls(self) -> Verdict:
        """Whether the power falls with size. A no must rule out even half of the thesis's fall."""
        _, low, high = means_of(self.fall.replicates)
        if high < 0:
            return True
        if low > THESIS_FALL / 2:
            return False
        return None


@cache
def _candidate_curves(responses: tuple[float, ...]) -> Floats:
    """Tabulate a curve of unit length for each power tried and, within it, each onset."""
    distance = np.maximum(np.array(responses) - _ONSETS_TRIED[:, None], 0)
    shapes = (distance ** _POWERS_TRIED[:, None, None]).reshape(-1, len(responses))
    return np.asarray(shapes / np.linalg.norm(shapes, axis=1, keepdims=True))


def sharpening(sizes: Floats, responses: Floats, hurst: Floats) -> Sharpening:
    """Fit the power to each curve of `hurst`, whose axes are size, price response and replicate."""
    shapes = _candidate_curves(tuple(responses))

    def power(curve: Floats) -> float:
        """Fit by least squares. With C free, the best candidate has the largest dot product."""
        best = np.argmax(np.einsum("ij,j", shapes, curve)) // len(_ONSETS_TRIED)
        return float(_POWERS_TRIED[best]) if np.isfinite(curve).all() else np.nan

    powers = np.apply_along_axis(power, 1, hurst)
    return Sharpening(
        powers, Figure(np.array([fits.power_law_exponent(sizes, each) for each in powers.T]))
    )


def planted(fall: float, sizes: Floats, responses: Floats) -> Floats:
    """Make up Hurst curves like DSEM's, whose power goes as agents^fall and whose onset moves.

    The numbers only give the curves DSEM's rough shape and place.
    """
    powers = 0.15 * (sizes[:, None] / 1000) ** fall
    onsets = -0.28 - 0.15 * (200 / sizes[:, None]) ** 0.7
    return np.asarray(0.4 * np.maximum(responses - onsets, 0) ** powers)


def control(fall: float, sizes: Floats, responses: Floats, noises: Floats) -> Floats:
    """Judge the planted curves under each noise: 1 for yes, 0 for no, and NaN for undecided."""
    exact = planted(fall, sizes, responses)[:, :, None]
    return np.array([sharpening(sizes, responses, exact + each).falls for each in noises], float)


def _answer(runs: Runs) -> Findings:
    sizes = runs.axis("sizes", "agents")
    responses = runs.axis("sizes", "price_response")
    hurst = runs("sizes", "hurst")
    found = sharpening(sizes, responses, hurst)
    scatter = np.median(hurst.std(axis=-1, ddof=1))
    random = np.random.default_rng(runs.seed)
    noise = scatter * random.standard_normal((_CONTROL_TRIALS, *hurst.shape))
    continuous, sharpened = (
        Tally.of(control(fall, sizes, responses, noise)) for fall in (0, THESIS_FALL)
    )
    point, jump = transition_figures(responses, hurst[-1])
    _, low, high = means_of(found.fall.replicates)
    as_thesis = low - 2 * THESIS_ERROR <= THESIS_FALL <= high + 2 * THESIS_ERROR
    answer = Answer(
        "Does the first-order transition hold at N = 10,000?",
        {
            True: "Yes" if as_thesis else "Yes, but b falls at another rate than the thesis's",
            False: "No: b does not fall with N",
            None: "Undecided",
        }[found.falls],
        f"Fitted as H = C·(r_p - r_2)^b, b is {Figure(found.powers[0]):.2f} at N = "
        f"{sizes[0]:,.0f} and {Figure(found.powers[-1]):.2f} at {sizes[-1]:,.0f}. It goes as N to "
        f"the power {found.fall:.2f}; the thesis has {THESIS_FALL}±{THESIS_ERROR}. In the largest "
        f"market H jumps by {jump:.2f} near r_p = {point.mean:.2f}. Controls with the same noise: "
        f"a constant b gets a yes in {continuous}, and the thesis's law in {sharpened}.",
    )
    charts = [replace(hurst_chart(runs, "sizes"), wide=False), _power_chart(sizes, found)]
    return Findings(answers=[answer], charts=charts)


def _power_chart(sizes: Floats, found: Sharpening) -> Chart:
    """Chart the fitted power against size, with the thesis's law from the same start."""
    thesis_law = np.exp(np.log(found.powers[0]).mean()) * (sizes[:, None] / sizes[0]) ** THESIS_FALL
    chart = curves(
        "The exponent of a continuous fit",
        sizes,
        {"DSEM": found.powers, f"N^{THESIS_FALL}": thesis_law},
        "agents N",
        "b",
        log_x=True,
        log_y=True,
    )
    chart.series[1] = replace(chart.series[1], style="dotted", low=None, high=None)
    return chart


EXPERIMENTS = [
    Experiment(
        "first-order",
        "Open question: the first-order transition at 10,000 agents",
        _answer,
        studies={
            "sizes": Study(
                {"model": "dsem", "days": 500},
                {
                    "agents": [200, 500, 1000, 3000, 10_000],
                    "price_response": "-0.34:-0.24:0.02,-0.2:0.2:0.1",
                },
                5,
            )
        },
    )
]
