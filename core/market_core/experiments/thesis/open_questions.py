"""What the thesis left open for lack of computing power. Each rule is in its answer's code."""

import numpy as np

from market_core.base.arrays import Floats
from market_core.experiments import fits
from market_core.experiments.experiment import Answer, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.thesis.dsem_phases import hurst_chart, transition_figures
from market_core.stats.tails import tails
from market_core.stats.wealth import pareto_tail
from market_core.sweeps.charts import curves
from market_core.sweeps.measures import Measures, Observation

MARKETS = ["0.5", "[0, 1.25]", "[0.5, 1.5]"]
MENUS = ["-0.5..1.5", "0..1.2", "0..2"]
_NEAR = 0.1
_RESPONSE_BINS = np.linspace(-0.5, 2, 26)


def _first_order(runs: Runs) -> Findings:
    responses, hurst = runs.axis("large", "price_response"), runs("large", "hurst")
    point, jump = transition_figures(responses, hurst[-1])
    steps = np.diff(fits.mean(hurst))[:, np.diff(responses) < 0.021].max(axis=1)
    is_abrupt = steps[-1] >= 0.15
    answer = Answer(
        "Does the first-order transition hold at N = 10,000?",
        "Yes" if is_abrupt else "No: H rises gradually",
        f"r_2 is near {point.mean:.2f}, and the jump {jump:.2f}. H rises by up to "
        f"{steps[-1]:.2f} between values of r_p 0.02 apart, against {steps[0]:.2f} at N = 1,000; "
        "0.15 counts as a jump.",
    )
    return Findings(answers=[answer], charts=[hurst_chart(runs, "large")])


def richest(seen: Observation) -> Measures:
    tail, wealth = pareto_tail(seen.market.wealth()), seen.market.wealth()
    return {
        "pareto_alpha": tail.alpha,
        "pareto_score": tail.score,
        "richest_over_mean": wealth.max() / wealth.mean(),
    }


def _pareto(runs: Runs) -> Findings:
    alphas, scores, tops = (
        runs("wealth", name) for name in ("pareto_alpha", "pareto_score", "richest_over_mean")
    )
    heavy = (np.abs(scores) < 1.96) & (alphas < 3)
    found = [
        f"r_p = {market}: exponent {Figure(alpha):.1f}, score {Figure(score):.1f}, the richest has "
        f"{fits.mean(top):,.1f} times the mean"
        for market, alpha, score, top in zip(MARKETS, alphas, scores, tops, strict=True)
    ]
    answer = Answer(
        "Is the wealth of the richest Pareto-distributed at N = 10,000?",
        "Yes" if heavy.mean() > 0.5 else "In some runs" if heavy.any() else "No",
        f"In {heavy.sum()} of {heavy.size} runs, the richest 1% pass the test (a score within "
        f"±1.96) with an exponent under 3, as real wealth does. {'; '.join(found)}.",
    )
    return Findings(answers=[answer])


def far_tails(seen: Observation) -> Measures:
    samples = {"daily": np.diff(np.log(seen.closes)), "tick": seen.tick_returns}
    return {
        f"{name}_{figure}_{side}": getattr(tail, figure)
        for name, returns in samples.items()
        for side, tail in vars(tails(returns)).items()
        for figure in ("cubic_score", "hill")
    }


def _cut_off(runs: Runs) -> Findings:
    answers, found = [], []
    for name, words in (("daily", "by the day"), ("tick", "by the trade")):
        scores, hills = (
            fits.both_tails(runs, "tails", f"{name}_{figure}") for figure in ("cubic_score", "hill")
        )
        for index, size in enumerate(runs.axis("tails", "agents")):
            # Tails are independent enough to pool, which gives the power that one run lacks.
            pooled = np.nansum(scores[:, index]) / np.sqrt(scores[:, index].size)
            answers.append(
                "inverse cubic"
                if pooled > 1.96
                else "exponential"
                if pooled < -1.96
                else "undecided"
            )
            exponent = Figure(fits.by_replicate(hills[:, index]))
            found.append(
                f"N = {size:,.0f}, {words}: {answers[-1]} (z = {pooled:.1f}, Hill exponent "
                f"{exponent:.1f})"
            )
    answer = Answer(
        "Are DSEM's tails cut off exponentially, or by an inverse cubic law?",
        f"Closer to {answers[0]}" if len(set(answers)) == 1 else "It depends on size and sampling",
        f"For r_p in {{0.5, 1.5}}, by Vuong's test on the largest returns. {'; '.join(found)}.",
    )
    return Findings(answers=[answer])


def settled_responses(seen: Observation) -> Measures:
    responses, wealth = seen.market.column("price_response"), seen.market.wealth()
    shares = np.histogram(responses, _RESPONSE_BINS)[0] / len(responses)
    return {
        "mean_response": responses.mean(),
        "weighted_response": np.average(responses, weights=wealth),
        "near_critical": np.mean(np.abs(responses - 1) <= _NEAR),
    } | {f"share_{index}": share for index, share in enumerate(shares)}


def _learning(runs: Runs) -> Findings:
    def learners(measure: str) -> Floats:
        return np.asarray(runs("menus", measure)[1])

    weighted, near, chance = (
        learners("weighted_response"),
        learners("near_critical"),
        runs("menus", "near_critical")[0],
    )
    found = [
        f"Drawing from {menu}: mean r_p {Figure(mean):.2f}, by wealth {Figure(rich):.2f}; "
        f"{fits.mean(ours):.0%} of agents within {_NEAR} of 1, against {fits.mean(fixed):.0%} "
        "without learning"
        for menu, mean, rich, ours, fixed in zip(
            MENUS, learners("mean_response"), weighted, near, chance, strict=True
        )
    ]
    tuned = np.abs(fits.mean(weighted) - 1) <= _NEAR
    answer = Answer(
        "Do agents that learn tune the market to the critical point, r_p = 1?",
        "Yes" if tuned.all() else "Only from some starts" if tuned.any() else "No",
        f"It counts as tuned if the mean by wealth ends within {_NEAR} of 1. {'. '.join(found)}.",
    )
    shares = np.stack(
        [learners(f"share_{index}") for index in range(len(_RESPONSE_BINS) - 1)], axis=1
    )
    middles = (_RESPONSE_BINS[:-1] + _RESPONSE_BINS[1:]) / 2
    named = {f"drawn from {menu}": each for menu, each in zip(MENUS, shares, strict=True)}
    chart = curves(
        "Where adaptive agents end up",
        middles,
        named,
        "price response r_p",
        "share of agents",
        wide=True,
    )
    return Findings(answers=[answer], charts=[chart])


EXPERIMENTS = [
    Experiment(
        "first-order",
        "Open question: the first-order transition at 10,000 agents",
        _first_order,
        studies={
            "large": Study(
                {"model": "dsem", "days": 500},
                {"agents": [1000, 10_000], "price_response": "-0.38:-0.24:0.02,-0.2:0.1:0.1"},
                8,
            )
        },
    ),
    Experiment(
        "pareto",
        "Open question: the wealth of the richest, at 10,000 agents",
        _pareto,
        studies={
            "wealth": Study(
                {"model": "dsem", "agents": 10_000, "days": 3000},
                {"price_response": MARKETS},
                4,
                f"{__name__}:richest",
            )
        },
    ),
    Experiment(
        "cut-off",
        "Open question: an exponential cut-off, or the inverse cubic law",
        _cut_off,
        studies={
            "tails": Study(
                {"model": "dsem", "price_response": [0.5, 1.5], "days": 20_000},
                {"agents": [100, 1000]},
                12,
                f"{__name__}:far_tails",
            )
        },
    ),
    Experiment(
        "adaptive",
        "Open question: do agents that learn find the critical point?",
        _learning,
        studies={
            "menus": Study(
                {"model": "dsem", "agents": 200, "days": 10_000},
                {"adaptive": [False, True], "price_response": MENUS},
                8,
                f"{__name__}:settled_responses",
            )
        },
    ),
]
