"""DSEM Datasets 3 and 4: where the three facts of a real market appear."""

from dataclasses import replace

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.seeds import stream
from market_core.experiments import fits
from market_core.experiments.experiment import (
    WITHIN_ERRORS,
    Claim,
    Experiment,
    Figure,
    Findings,
    Runs,
    Study,
)
from market_core.experiments.verdicts import all_of, mostly
from market_core.stats.hurst import estimate
from market_core.stats.thesis_facts import CLUSTERED_HURST, LONGEST_MEMORY
from market_core.sweeps.charts import curves, heat_map
from market_core.sweeps.measures import Measures, Observation, tail_measures

LONG_RUN = {"model": "dsem", "agents": 100, "days": 20_000}
PAIRS = {"price_response.0": "-0.75:0.75:0.25", "price_response.1": "0.5:1.5:0.25"}
CORNER = {"price_response.0": [0.5, 0.75], "price_response.1": [1.5]}
"""The pairs with r_lo > 0.35 and r_hi > 1.25."""
INTERVALS = (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20)


def _judge_one_response(runs: Runs) -> Findings:
    responses = runs.axis("single", "price_response")
    share, near_one = (
        np.isfinite(fits.scaling_alphas(runs, study)).mean(axis=0)
        for study in ("single", "critical")
    )
    middle = share[(responses > -0.33) & (responses <= 0.75)].mean()
    measured = (
        f"{middle:.0%} of tails scale for r_p from -0.25 to 0.75; {near_one.mean():.0%} at 0.99"
    )
    named = {"": np.vstack([share, near_one])}
    chart = curves(
        "Share of daily tails that scale",
        [*responses, 0.99],
        named,
        "price response r_p",
        y_range=(0, 1),
    )
    return Findings({"T": (measured, bool(middle < 0.2))}, charts=[chart])


def _facts_by_run(runs: Runs, study: str) -> list[Array]:
    """Whether each run has fat tails, no memory, clustered volatility, and all three."""
    fat = np.isfinite(fits.scaling_alphas(runs, study, "tick_")).max(axis=0)
    short_memory = runs(study, "memory") < LONGEST_MEMORY
    clustered = runs(study, "volatility_hurst") > CLUSTERED_HURST
    return [fat, short_memory, clustered, fat & short_memory & clustered]


def _only_in_the_corner(runs: Runs, low: Floats, high: Floats) -> tuple[str, bool | None]:
    """Each pair is judged by itself: pooled, the many that fail would hide one that does not."""
    inside = _facts_by_run(runs, "corner")[-1][:, 0]
    elsewhere = ~((low > 0.35) & (high > 1.25))
    outside = _facts_by_run(runs, "pairs")[-1][elsewhere]
    best = int(outside.sum(axis=-1).argmax())
    best_outside = outside[best]
    shares = " and ".join(
        f"{each.mean():.0%} at {{{response:g}, 1.5}}"
        for response, each in zip(runs.axis("corner", "price_response.0"), inside, strict=True)
    )
    where = f", at {{{low[elsewhere][best]:g}, {high[elsewhere][best]:g}}}" * bool(
        best_outside.any()
    )
    nowhere_else = True if best_outside.mean() < 0.5 else mostly(~best_outside)
    return (
        f"in {shares}; outside, {best_outside.mean():.0%} at most{where}",
        all_of(*map(mostly, inside), nowhere_else),
    )


def _calm_ends_richer(runs: Runs, low: Floats, high: Floats) -> tuple[str, bool]:
    # The measure is the higher response's wealth over the lower's, and r_hi can be the lower.
    ratio = runs("pairs", "wealth_ratio") ** np.sign(high - low)[..., None]
    gap = np.abs(high) - np.abs(low)
    correlations = [fits.correlation(gap, each) for each in np.moveaxis(ratio, -1, 0)]
    correlation, richer = (
        Figure(np.array(correlations)),
        ((ratio - 1) * gap[..., None] < 0)[gap != 0].mean(),
    )
    return (
        f"richer in {richer:.0%} of runs; correlation {correlation:.2f}",
        bool(richer > 0.5 and abs(correlation.mean + 0.76) <= 0.15),
    )


def _judge_two_responses(runs: Runs) -> Findings:
    low, high = np.meshgrid(*(runs.axis("pairs", key) for key in PAIRS), indexing="ij")
    alpha = Figure(fits.mean_by_replicate(fits.scaling_alphas(runs, "pairs")))
    log_cutoffs = np.moveaxis(np.log(fits.both_tails(runs, "pairs", "cutoff")), -1, 0)
    correlations = {
        theirs: Figure(
            np.array([fits.correlation(np.array([cause, cause]), each) for each in log_cutoffs])
        )
        for theirs, cause in ((0.78, high), (0.76, high - low), (-0.41, low))
    }
    return Findings(
        {
            9: (f"{alpha:.2f}", alpha.matches(1.64, 0.25)),
            10: (
                ", ".join(f"{each:.2f}" for each in correlations.values()),
                all(abs(ours.mean - theirs) <= 0.15 for theirs, ours in correlations.items()),
            ),
            13: _only_in_the_corner(runs, low, high),
            14: _calm_ends_richer(runs, low, high),
        },
        charts=[
            replace(
                heat_map(title, runs.sweeps["pairs"], values.astype(float)),
                x_label="r_lo",
                y_label="r_hi",
                wide=False,
            )
            for title, values in zip(
                (
                    "Share of runs with fat tails",
                    "With no memory",
                    "With clustered volatility",
                    "With all three",
                ),
                _facts_by_run(runs, "pairs"),
                strict=True,
            )
        ],
    )


def tails_at_intervals(observation: Observation) -> Measures:
    found = [
        tail_measures(observation.clock_returns(1 / days), f"every_{days}_") for days in INTERVALS
    ]
    return {name: value for each in found for name, value in each.items()}


def shuffled_volatility(observation: Observation) -> Measures:
    shuffled = stream(observation.market.scenario["seed"], "shuffle").permutation(
        np.abs(observation.tick_returns)
    )
    return {"shuffled_hurst": estimate(shuffled)}


def _judge_timescales(runs: Runs) -> Findings:
    alphas = np.array(
        [fits.scaling_alphas(runs, "intervals", f"every_{days}_") for days in INTERVALS]
    )
    scaling = np.isfinite(alphas).mean(axis=(1, 2)) > 0.5
    alpha, by_interval = (
        Figure(fits.mean_by_replicate(alphas[scaling])),
        alphas.reshape(len(INTERVALS), -1),
    )
    means = fits.finite_mean(by_interval[scaling])
    spread = (
        f", from {means.min():.2f} to {means.max():.2f} over {scaling.sum()} intervals"
        if scaling.any()
        else ""
    )
    clustering, shuffled = (
        Figure(runs("shuffled", name)) for name in ("volatility_hurst", "shuffled_hurst")
    )
    return Findings(
        {
            11: (f"{alpha:.2f}{spread}", alpha.matches(1.55, 0.11) and bool(means.std() <= 0.22)),
            12: (
                f"{clustering:.2f}; {shuffled:.2f}",
                clustering.matches(0.72, 0.02) and shuffled.matches(0.52, 0.006),
            ),
        },
        charts=[
            curves(
                "α of the tails that scale, r_p in {0, 1.25}",
                INTERVALS,
                {"": by_interval},
                "sampling interval, days",
                "α",
                log_x=True,
                rules=[1.55],
            )
        ],
    )


def _pair_studies(everywhere: int, in_the_corner: int) -> dict[str, Study]:
    market = LONG_RUN | {"price_response": [0, 1]}
    return {
        "pairs": Study(market, PAIRS, everywhere),
        "corner": Study(market, CORNER, in_the_corner),
    }


def _timescale_studies(replicates: int) -> dict[str, Study]:
    return {
        "intervals": Study(
            LONG_RUN | {"price_response": [0, 1.25]},
            {},
            replicates,
            f"{__name__}:tails_at_intervals",
        ),
        "shuffled": Study(
            LONG_RUN | {"price_response": [0.75, 1.5]},
            {},
            replicates,
            f"{__name__}:shuffled_volatility",
        ),
    }


EXPERIMENTS = [
    Experiment(
        "dsem-3",
        "DSEM Dataset 3: tails when all agents have one price response",
        _judge_one_response,
        studies={
            "single": Study(LONG_RUN, {"price_response": "-0.75:0.75:0.25,0.95"}, 8),
            "critical": Study(
                LONG_RUN | {"price_response": 0.99, "news_response": "0..0.002"}, {}, 8
            ),
        },
        claims=[
            Claim(
                "T",
                "DSEM: with one r_p between the transitions, tails do not scale",
                "almost none",
                "under 20% of them do",
            )
        ],
    ),
    Experiment(
        "dsem-4",
        "DSEM Dataset 4: two kinds of agent, and the three facts",
        _judge_two_responses,
        studies=_pair_studies(8, 32),
        quick=_pair_studies(1, 4),
        claims=[
            Claim(
                9,
                "Two values of r_p: mean α of the daily tails that scale",
                "1.64±0.25",
                WITHIN_ERRORS,
            ),
            Claim(
                10,
                "Correlation of ln r_c with r_hi, with r_hi - r_lo, with r_lo",
                "0.78, 0.76, -0.41",
                "each within 0.15",
            ),
            Claim(
                13,
                "All three facts hold together, trade by trade",
                "for r_lo > 0.35, r_hi > 1.25",
                "in significantly more than half the runs at each pair inside, and in under half "
                "at each pair outside",
            ),
            Claim(
                14,
                "The group with the smaller |r_p| ends richer",
                "correlation -0.76",
                "in most runs; the correlation of their ratio with |r_hi| - |r_lo| within 0.15",
            ),
        ],
    ),
    Experiment(
        "dsem-timescales",
        "DSEM Dataset 4: tails at every interval, and shuffled volatility",
        _judge_timescales,
        studies=_timescale_studies(16),
        quick=_timescale_studies(4),
        claims=[
            Claim(
                11,
                "r_p in {0, 1.25}: α is the same at every interval that scales",
                "1.55±0.11",
                f"{WITHIN_ERRORS}; its deviation over intervals at most 0.22",
            ),
            Claim(
                12,
                "r_p in {0.75, 1.5}: tickwise Hurst of volatility; shuffled",
                "0.72±0.02; 0.520±0.006",
                WITHIN_ERRORS,
            ),
        ],
    ),
]
