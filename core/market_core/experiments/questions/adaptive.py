"""Question: do fat tails and clustered volatility emerge without tuning, if agents adapt?

All agents start with a price response of 0, and an agent that sells at a loss shifts its own by a
random step. The answer is yes if, for some size of step, most runs show both facts together, while
most runs without adapting do not.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments.experiment import Answer, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.verdicts import Tally
from market_core.presentation.chart import Chart
from market_core.stats.stylized_facts import stylized_facts_of
from market_core.sweeps.charts import curves
from market_core.sweeps.measures import Measures, Observation

DAYS = 6000
MARKET = {"model": "dsem", "days": DAYS}
STEPS = [0, 0.01, 0.03, 0.1]
"""The sizes of step that are tried. The first is the market that does not adapt."""
PERIODS = 4
"""A run is judged period by period, so that a slow rise of volatility is not taken for clusters."""

MeasureOfRuns = Callable[[str], Floats]
"""A function from the name of a measure to its value in each run."""


def facts_by_period(returns: Floats) -> Measures:
    """Measure each period's volatility and three facts: whether each holds, and its figure."""
    found: Measures = {}
    for period, part in enumerate(np.array_split(returns, PERIODS), 1):
        facts = stylized_facts_of(part)
        found[f"volatility_{period}"] = part.std()
        for name, fact in vars(facts).items():
            found[f"{name}_{period}"] = math.nan if fact.holds is None else float(fact.holds)
            found[f"{name}_figure_{period}"] = fact.figure
    return found


def emergence(observation: Observation) -> Measures:
    """Measure one run: its facts by period, and where the agents' price responses ended."""
    responses = observation.market.column("price_response")
    return facts_by_period(np.diff(np.log(observation.closes))) | {
        "mean_response": responses.mean(),
        "response_spread": responses.std(),
    }


class Emergence(NamedTuple):
    """Counts of the runs in which fat tails and clustered volatility held together."""

    ever: Tally
    """In at least one period."""
    at_the_end: Tally
    """In the last period."""
    unpredictable_too: Tally
    """In a period whose returns were also unpredictable."""

    @classmethod
    def of(cls, measure: MeasureOfRuns) -> "Emergence":
        """Count them from the measures that `facts_by_period` names."""
        fat, clustered, unpredictable = (
            _by_period(measure, fact) == 1
            for fact in ("fat_tails", "clustered_volatility", "no_memory")
        )
        both = fat & clustered
        return cls(
            ever=Tally.of(both.any(axis=0)),
            at_the_end=Tally.of(both[-1]),
            unpredictable_too=Tally.of((both & unpredictable).any(axis=0)),
        )


def _by_period(measure: MeasureOfRuns, name: str) -> Floats:
    """Gather a measure into a row for each period and a column for each run."""
    return np.array([measure(f"{name}_{period + 1}") for period in range(PERIODS)])


def verdict(adapting: list[Emergence], fixed: Emergence) -> str:
    """Answer the question from the markets that adapt and the one that does not.

    Adapting gets the credit only if the same market lacks the two facts without it.
    """
    emerged = [each for each in adapting if each.ever.usually]
    if all(each.ever.usually is False for each in adapting):
        return "No"
    if not emerged or fixed.ever.usually is not False:
        return "Undecided"
    if all(each.unpredictable_too.usually is False for each in emerged):
        return "Yes, but the returns become predictable"
    return "Yes"


def noise_with_rising_volatility(random: np.random.Generator) -> Floats:
    """Draw a control that has neither fact, though its volatility rises by half in each period."""
    return random.standard_normal(DAYS) * 1.5 ** np.linspace(0, PERIODS, DAYS)


def noise_with_wild_spells(random: np.random.Generator) -> Floats:
    """Draw a control that has both facts: each spell has a log-normal volatility of its own."""
    spell_days = 50
    noise = random.standard_normal(DAYS)
    return noise * np.repeat(random.lognormal(0, 0.5, DAYS // spell_days), spell_days)


def control(returns: list[Floats]) -> Emergence:
    """Judge made-up series of returns as the market's runs are judged."""
    found = [facts_by_period(each) for each in returns]
    return Emergence.of(lambda name: np.array([each[name] for each in found]))


def _answer(runs: Runs) -> Findings:
    def at_step(index: int, name: str) -> Floats:
        return np.asarray(runs("shifting", name)[index])

    measures = [partial(at_step, index) for index in range(len(STEPS))]
    fixed, *adapting = map(Emergence.of, measures)
    tuned = Emergence.of(lambda name: runs("tuned", name))
    at_largest_step = measures[-1]
    last_hurst = Figure(at_largest_step(f"no_memory_figure_{PERIODS}"))
    random = np.random.default_rng(runs.seed)
    rising, spells = (
        control([noise(random) for _ in range(fixed.ever.runs)]).ever
        for noise in (noise_with_rising_volatility, noise_with_wild_spells)
    )
    by_step = ", ".join(
        f"{each.ever} at a step of {step}" for step, each in zip(STEPS[1:], adapting, strict=True)
    )
    first, *_, last = map(Figure, _by_period(at_largest_step, "volatility"))
    answer = Answer(
        "Do fat tails and clustered volatility emerge untuned, if agents adapt?",
        verdict(adapting, fixed),
        f"All start at r_p = 0. Runs with both in one of {PERIODS} periods: {by_step}; without "
        f"adapting, {fixed.ever}. At {STEPS[-1]}, both hold in the last period in "
        f"{adapting[-1].at_the_end}, and ever with unpredictable returns in "
        f"{adapting[-1].unpredictable_too}. From the first period to the last, its daily "
        f"volatility goes from {first:.2f} to {last:.2f}; the Hurst exponent ends at "
        f"{last_hurst:.2f}. Tuned to r_p in {{0.5, 1.5}}, both "
        f"hold in {tuned.ever}. Controls: Gaussian noise of rising volatility, {rising}; noise "
        f"with calm and wild spells, {spells}.",
    )
    return Findings(answers=[answer], charts=_charts(measures))


def _charts(measures: Sequence[MeasureOfRuns]) -> list[Chart]:
    """Chart each fact's figure, and the volatility, by period, with a curve for each step."""
    ends = np.arange(1.0, PERIODS + 1) * DAYS / PERIODS
    return [
        curves(
            title,
            ends,
            {
                f"step {step}": _by_period(measure, name)
                for step, measure in zip(STEPS, measures, strict=True)
            },
            "last day of the period",
            log_y=log_y,
        )
        for title, name, log_y in (
            ("Excess kurtosis", "fat_tails_figure", True),
            ("Rank correlation of sizes", "clustered_volatility_figure", False),
            ("Hurst exponent of returns", "no_memory_figure", False),
            ("Daily volatility", "volatility", True),
        )
    ]


EXPERIMENTS = [
    Experiment(
        "adaptive",
        "Open question: do the facts emerge untuned, among agents that adapt?",
        _answer,
        studies={
            "shifting": Study(
                MARKET | {"price_response": 0},
                {"adaptive_step": STEPS},
                24,
                f"{__name__}:emergence",
            ),
            "tuned": Study(
                MARKET | {"price_response": [0.5, 1.5]}, {}, 24, f"{__name__}:emergence"
            ),
        },
    )
]
