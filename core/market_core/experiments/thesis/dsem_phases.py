"""Claims about DSEM's three phases, from the thesis's Datasets 1 and 2.

The phase depends on the price response r_p, which is how strongly agents follow the price. Below an
onset r_2 every move is undone, and the Hurst exponent H of returns is near 0. Above it, H rises
with the response. Past a response of 1, the price runs away.

- 5: the Hurst exponent jumps at the onset.
- S: that jump sharpens as the market grows.
- 6: the exponent is near 0.4 at no response, and nears 1 by a power law as the response does.
- 7: a response above 1 makes the price run away.
- 8: near the onset, the market is intermittent: it switches between busy and quiet spells.
"""

import math

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments import fits
from market_core.experiments.experiment import Claim, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.verdicts import (
    CONFIRMED,
    WITHIN_ERRORS,
    Estimate,
    Judgement,
    Tally,
    all_of,
    between,
)
from market_core.presentation.chart import Chart
from market_core.sweeps.charts import curves
from market_core.sweeps.measures import Measures, Observation

DSEM = {"model": "dsem", "days": 1000}
_HURST_NEAR_ZERO = 0.1
"""A Hurst exponent below this is "near 0"."""
_SPELL_DAYS = 10
"""Trading activity is counted in spells of this length."""

_RUNAWAY_LOG_PRICE = 20


def transition(responses: Floats, hurst: Floats) -> tuple[float, float]:
    """Return the onset, where the Hurst exponent last leaves 0, and the height of its jump there.

    The height is read from a line through the responses from -0.3 to 0.1, carried to the onset.
    """
    order = np.argsort(responses)
    responses, hurst = responses[order], hurst[order]
    frozen = np.flatnonzero(hurst[:-1] < _HURST_NEAR_ZERO)
    if not len(frozen):
        return math.nan, math.nan
    point = float(responses[frozen[-1] : frozen[-1] + 2].mean())
    above = (responses >= max(-0.3, point)) & (responses <= 0.1)
    slope, intercept = fits.fit_line(responses[above], hurst[above])
    return point, slope * point + intercept


def transition_figures(responses: Floats, hurst: Floats) -> tuple[Figure, Figure]:
    """Find the onset and the jump in each replicate. `hurst` has a column for each."""
    points, jumps = np.transpose([transition(responses, each) for each in hurst.T])
    return Figure(points), Figure(jumps)


def hurst_chart(runs: Runs, study: str) -> Chart:
    """Chart the Hurst exponent against the price response, with a curve for each size of market."""
    sizes = runs.axis(study, "agents")
    responses = runs.axis(study, "price_response")
    named = {
        f"N = {size:,.0f}": each for size, each in zip(sizes, runs(study, "hurst"), strict=True)
    }
    return curves(
        "Hurst exponent of 4-minute returns",
        responses,
        named,
        "price response r_p",
        "H",
        rules=[0.5],
        wide=True,
    )


def _judge_phases(runs: Runs) -> Findings:
    """Judge claim 5 on the largest market, and claim 6 on the mean over all sizes."""
    responses = runs.axis("phases", "price_response")
    hurst = runs("phases", "hurst")
    point, jump = transition_figures(responses, hurst[-1])
    at_zero = Figure(fits.mean_by_replicate(hurst[:, responses == 0]))
    near = responses >= 0.75
    powers = np.apply_along_axis(
        lambda each: fits.power_law_exponent(1 - responses[near], 1 - each[near]), 1, hurst
    )
    power = Figure(fits.mean_by_replicate(powers))
    highest = Figure(fits.mean_by_replicate(hurst[:, responses == 0.95]))
    return Findings(
        {
            5: (
                f"r_2 {point:.3f}, jump {jump:.2f}",
                point.matches(-0.33, 0.01) and abs(jump.mean - 0.28) <= 0.05,
            ),
            6: (
                f"H {at_zero:.2f} at 0 and {highest:.2f} at 0.95; exponent {power:.3f}",
                all_of(
                    between(at_zero, 0.35, 0.45),
                    between(highest, least=0.6),  # up to 0.6, the thesis sees no memory
                    Estimate.of(power).confirms(0.185, 0.016),
                ),
            ),
        },
        charts=[hurst_chart(runs, "phases")],
    )


def _judge_intermediate_sizes(runs: Runs) -> Findings:
    """Judge check S: just below the onset, the larger market has the lower Hurst exponent."""
    responses = runs.axis("sizes", "price_response")
    at_onset = fits.finite_mean(runs("sizes", "hurst")[:, responses == -0.35][:, 0])
    measured = (
        f"H at r_p = -0.35 is {at_onset[0]:.2f} for N = 300 and {at_onset[1]:.2f} for N = 700"
    )
    return Findings(
        {"S": (measured, bool(at_onset[1] < at_onset[0]))}, charts=[hurst_chart(runs, "sizes")]
    )


def days_to_run_away(observation: Observation) -> Measures:
    """Measure one run: the first day on which its price has run away, or NaN if it never does."""
    far = np.flatnonzero(np.abs(np.log(observation.closes)) > _RUNAWAY_LOG_PRICE)
    return {"days_to_run_away": far[0] + 1.0 if len(far) else math.nan}


def spells_of_activity(observation: Observation) -> Measures:
    """Measure one run: how much its busy and quiet spells differ, and how often they alternate.

    The contrast is the number of trades in a busy spell (the 90th percentile) over that in a quiet
    one (the 10th). A passage crosses the middle third between the two, in logs.
    """
    spells = np.arange(0, len(observation.closes) + 1, _SPELL_DAYS)
    activity = np.log(np.maximum(np.histogram(observation.trades["time"], spells)[0], 1))
    quiet, busy = np.percentile(activity, [10, 90])
    from_middle = activity - (quiet + busy) / 2
    sides = np.sign(from_middle[np.abs(from_middle) > (busy - quiet) / 6])
    return {"contrast": math.exp(busy - quiet), "passages": float(np.count_nonzero(np.diff(sides)))}


def _judge_intermittency(runs: Runs) -> Judgement:
    """Judge claim 8: a market that passes between two phases is more uneven than either of them."""
    below, near, above = runs("spells", "contrast")
    passages = runs("spells", "passages")[1]
    measured = (
        f"busy spells have {Figure(near):.1f} times the trades of quiet ones, against "
        f"{Figure(below):.1f} at r_p = -0.75 and {Figure(above):.1f} at 0; "
        f"{Figure(passages):.0f} passages between them"
    )
    twice_as_uneven = (between(Figure(np.log2(near / pure)), least=1) for pure in (below, above))
    return measured, all_of(*twice_as_uneven, Tally.of(passages >= 4).usually)


def _judge_extremes(runs: Runs) -> Findings:
    """Judge claims 7 and 8."""
    days = runs("runaway", "days_to_run_away")
    passed = days[np.isfinite(days)]
    when = f", after {passed.min():.0f} to {passed.max():.0f} days" if len(passed) else ""
    measured = f"{len(passed)} of {len(days)} runs pass ln p = ±20{when}"
    return Findings({7: (measured, len(passed) == len(days)), 8: _judge_intermittency(runs)})


def _extreme_studies(replicates: int) -> dict[str, Study]:
    return {
        "runaway": Study(
            DSEM | {"price_response": 1.1, "days": 100},
            {},
            replicates,
            f"{__name__}:days_to_run_away",
        ),
        "spells": Study(
            DSEM | {"agents": 200},
            {"price_response": [-0.75, -0.45, 0]},
            replicates,
            f"{__name__}:spells_of_activity",
        ),
    }


RESPONSES = "-0.75:0.25:0.05,0.5:0.95:0.05,-0.34:-0.31:0.01,0.91:0.94:0.01"
FEW_RESPONSES = "-0.4,-0.36:-0.3:0.02,-0.2:0.1:0.1,0.75:0.95:0.05"
EXPERIMENTS = [
    Experiment(
        "dsem-1",
        "DSEM Dataset 1: the Hurst exponent across the phases",
        _judge_phases,
        studies={
            "phases": Study(
                DSEM, {"agents": [50, 100, 200, 500, 1000], "price_response": RESPONSES}, 4
            )
        },
        quick={"phases": Study(DSEM, {"agents": [100, 1000], "price_response": FEW_RESPONSES}, 2)},
        claims=[
            Claim(
                5,
                "DSEM: the Hurst exponent jumps from near 0 at r_2, at N = 1,000",
                "r_2 -0.33±0.01, jump 0.28",
                f"r_2 {WITHIN_ERRORS}; the jump within 0.05",
                in_words="DSEM: if agents oppose the trend enough, moves abruptly begin to reverse",
            ),
            Claim(
                6,
                "DSEM: H is near 0.4 at r_p = 0, and 1 - H ∝ (1 - r_p)^b",
                "0.4; b 0.185±0.016",
                f"H's interval is within 0.05 at 0, and above 0.6 at 0.95; b {CONFIRMED}",
                in_words="DSEM: the more that agents follow the trend, the more moves persist",
            ),
        ],
    ),
    Experiment(
        "dsem-2",
        "DSEM Dataset 2: the transition at 300 and 700 agents",
        _judge_intermediate_sizes,
        studies={
            "sizes": Study(
                DSEM | {"days": 500},
                {"agents": [300, 700], "price_response": "-0.35:-0.3:0.01,-0.25:0.25:0.05"},
                8,
            )
        },
        claims=[
            Claim(
                "S",
                "DSEM: the transition at r_2 sharpens with size",
                "picture",
                "H just below r_2 is lower for the larger market",
            )
        ],
    ),
    Experiment(
        "dsem-extremes",
        "DSEM: the runaway phase, and intermittency",
        _judge_extremes,
        studies=_extreme_studies(20),
        quick=_extreme_studies(8),
        claims=[
            Claim(
                7,
                "DSEM: r_p = 1.1 runs to the price bound",
                "within days",
                "every run passes ln p = ±20 within 100 days",
                in_words="DSEM: with trend-following above 1, the price runs away within days",
            ),
            Claim(
                8,
                "DSEM: N = 200, r_p = -0.45 is intermittent",
                "picture",
                "busy and quiet spells of 10 days differ at least twice as much as in the phase on "
                "either side, and most runs pass between them four times or more",
                in_words="DSEM: where moves begin to reverse, trading comes in bursts",
            ),
        ],
    ),
]
