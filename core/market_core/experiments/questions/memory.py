"""Question: is the collapse of memory, in a market of two kinds of agent, a true transition?

Half of the agents have a low price response, r_lo, and half a high one, r_hi. The memory of the
returns is the number of trades past which the price moves like a random walk. The thesis sees it
collapse as r_lo passes about 0.5. A run *remembers* if its memory is 100 trades or more.

At a true transition, the span of r_lo over which runs stop remembering shrinks towards 0 as the
market grows. The answer is yes if that width is smaller in the largest market than in the
smallest, beyond chance.
"""

from dataclasses import replace

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments.experiment import Answer, Experiment, Findings, Runs, Study
from market_core.experiments.questions.collapse import Collapse, control, sharpens, width_ratio
from market_core.experiments.questions.wording import join_with_and
from market_core.experiments.thesis.dsem_facts import LONG_RUN, PAIRS, facts_by_run
from market_core.experiments.verdicts import Tally, Verdict, all_of
from market_core.presentation.chart import Chart, HeatMap
from market_core.stats.fluctuation import Curve, dispersion
from market_core.stats.hurst import LEAST_FOR_HURST, memory_length
from market_core.stats.synthesis import exact_fgn
from market_core.stats.thesis_facts import LONGEST_MEMORY
from market_core.sweeps.charts import curves, heat_map
from market_core.sweeps.measures import Measures, Observation

SIZES = ("small", "medium", "large")
"""The studies of the collapse, one for each size of market."""
FIRST_TRADES = 128

_HIGH_RESPONSE = 1.5
_FAILING_RESPONSE = 0.5  # the r_lo at which claim 13 fails
_WORDS = {True: "Yes", False: "No", None: "Undecided"}
_CONTROL_TRIALS = 100
_SMOOTH_EXPONENTS = (0.3, 0.4)
_SMOOTH_SERIES = 9
_SMOOTH_LENGTH = 2**16


def smooth_memory(exponent: float, random: np.random.Generator) -> float:
    """The median memory read from noise with this Hurst exponent, which has no transition."""
    noises = exact_fgn(exponent, _SMOOTH_LENGTH, random, _SMOOTH_SERIES)
    return float(np.median([memory_length(each) for each in noises]))


def short_hurst_exponents(observation: Observation) -> Measures:
    """Measure one run: its Hurst exponent up to the end of its memory, and up to 128 trades."""
    returns = observation.tick_returns
    if len(returns) < LEAST_FOR_HURST:
        return {"hurst_within_memory": np.nan, "hurst_of_first_trades": np.nan}
    scales, fluctuations = dispersion(returns)

    def up_to(trades: float) -> float:
        within = scales <= max(trades, 2)  # a slope needs two points
        return float(Curve(scales[within], fluctuations[within]).slope())

    return {
        "hurst_within_memory": up_to(memory_length(returns)),
        "hurst_of_first_trades": up_to(FIRST_TRADES),
    }


def explains_claim(fat: Tally, short_memory: Tally, clustered: Tally) -> Verdict:
    """Whether memory alone fails claim 13: most runs remember, and most have the other facts."""
    remembering = Tally(short_memory.runs - short_memory.yes, short_memory.runs)
    return all_of(fat.usually, remembering.usually, clustered.usually)


def _remembers(runs: Runs, study: str) -> Floats:
    """Give 1 for a run that remembers, 0 for one that does not, and NaN for one that failed."""
    return np.heaviside(runs(study, "memory") - LONGEST_MEMORY, 1)


def _agents(runs: Runs, study: str) -> int:
    return int(runs.sweeps[study].grid.scenario["agents"])


def _describe_controls(runs: Runs, responses: Floats, width: float, growth: float) -> str:
    """Try the rule on planted runs, and the estimator of memory on noise."""
    random = np.random.default_rng(runs.seed)
    replicates = runs("small", "memory").shape[-1], runs("large", "memory").shape[-1]
    counts = []
    for narrowing in (1, growth**-0.5):
        widths = width, width * narrowing
        found = [
            control(responses, widths, replicates, growth, random) for _ in range(_CONTROL_TRIALS)
        ]
        counts.append(f"{found.count(True)} yes and {found.count(False)} no")
    smooth = (f"{smooth_memory(each, random):,.0f} at H = {each}" for each in _SMOOTH_EXPONENTS)
    return (
        f"In {_CONTROL_TRIALS} trials on planted runs, a constant width gets {counts[0]}, and one "
        f"that goes as 1/√N gets {counts[1]}. The estimate of memory also collapses on noise with "
        f"no transition: it is {join_with_and(smooth)}."
    )


def _answer_sharpening(runs: Runs, responses: Floats, fits: dict[str, Collapse]) -> Answer:
    ratio = width_ratio(fits["small"], fits["large"])
    growth = _agents(runs, "large") / _agents(runs, "small")
    sizes = join_with_and(f"{_agents(runs, study):,}" for study in SIZES)
    return Answer(
        "Does the collapse of memory sharpen with N, as a true transition would?",
        _WORDS[sharpens(fits["small"], fits["large"], growth)],
        f"With r_hi = {_HIGH_RESPONSE} and N = {sizes}, half of the runs remember "
        f"{LONGEST_MEMORY} trades or more at r_lo = "
        f"{join_with_and(str(each.middle) for each in fits.values())}. That share falls from 90% "
        f"to 10% over a width of {join_with_and(str(each.width) for each in fits.values())}. The "
        f"last width over the first is {ratio}. "
        + _describe_controls(runs, responses, fits["small"].width.best, growth),
    )


def _answer_claim(runs: Runs, responses: Floats, collapse: Collapse) -> Answer:
    at = int(np.abs(responses - _FAILING_RESPONSE).argmin())
    fat, short, clustered, _ = (Tally.of(each[at]) for each in facts_by_run(runs, "small"))
    return Answer(
        f"Does memory explain why claim 13 fails at {{{_FAILING_RESPONSE}, {_HIGH_RESPONSE}}}?",
        _WORDS[explains_claim(fat, short, clustered)],
        f"With {_agents(runs, 'small')} agents the collapse is at r_lo = {collapse.middle}. At "
        f"{_FAILING_RESPONSE}, the runs with fat tails are {fat}, with clustered volatility "
        f"{clustered}, and with a short memory {short}.",
    )


def _charts(runs: Runs, responses: Floats) -> list[Chart | HeatMap]:
    """Draw the thesis's two maps, and two curves for each size of market."""
    maps = {
        "Memory in trades, as a power of 10 (N = 100)": np.log10(runs("pairs", "memory")),
        "Hurst exponent within the memory (N = 100)": runs("pairs", "hurst_within_memory"),
    }
    labels = {f"N = {_agents(runs, study):,}": study for study in SIZES}
    shares = curves(
        f"Share of runs that remember (r_hi = {_HIGH_RESPONSE})",
        responses,
        {label: _remembers(runs, study) for label, study in labels.items()},
        "r_lo",
        y_range=(-0.05, 1.05),
    )
    # Student's intervals do not suit shares near 0 or 1.
    bare = [replace(each, low=None, high=None) for each in shares.series]
    return [
        *(
            replace(
                heat_map(title, runs.sweeps["pairs"], values),
                x_label="r_lo",
                y_label="r_hi",
                wide=False,
            )
            for title, values in maps.items()
        ),
        replace(shares, series=bare),
        curves(
            f"Hurst exponent over 1 to {FIRST_TRADES} trades (r_hi = {_HIGH_RESPONSE})",
            responses,
            {label: runs(study, "hurst_of_first_trades") for label, study in labels.items()},
            "r_lo",
            "H",
            rules=[0.5],
        ),
    ]


def _answer(runs: Runs) -> Findings:
    responses = runs.axis("small", "price_response.0")
    fits = {study: Collapse.of(responses, _remembers(runs, study)) for study in SIZES}
    return Findings(
        answers=[
            _answer_sharpening(runs, responses, fits),
            _answer_claim(runs, responses, fits["small"]),
        ],
        charts=_charts(runs, responses),
    )


_MEASURES = f"{__name__}:short_hurst_exponents"


def _pairs(days: int, replicates: int) -> Study:
    return Study(LONG_RUN | {"days": days, "price_response": [0, 1]}, PAIRS, replicates, _MEASURES)


def _across(responses: str, agents: int, days: int, replicates: int) -> Study:
    market = LONG_RUN | {"agents": agents, "days": days, "price_response": [0, _HIGH_RESPONSE]}
    return Study(market, {"price_response.0": responses}, replicates, _MEASURES)


_FINE, _COARSE = "0.3:0.85:0.05", "0.3:0.9:0.2"

EXPERIMENTS = [
    Experiment(
        "memory",
        "Open question: the collapse of memory, with two kinds of agent",
        _answer,
        studies={
            "pairs": _pairs(days=20_000, replicates=2),
            # Runs of each size have about as many trades: more data alone would narrow the width.
            "small": _across(_FINE, agents=100, days=20_000, replicates=24),
            "medium": _across(_FINE, agents=1000, days=2500, replicates=6),
            "large": _across(_FINE, agents=10_000, days=400, replicates=5),
        },
        quick={
            "pairs": _pairs(days=1000, replicates=1),
            "small": _across(_COARSE, agents=100, days=1500, replicates=3),
            "medium": _across(_COARSE, agents=300, days=700, replicates=2),
            "large": _across(_COARSE, agents=1000, days=300, replicates=2),
        },
    )
]
