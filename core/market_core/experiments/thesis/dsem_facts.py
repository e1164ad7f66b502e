"""Claims about where DSEM looks like a real market, from the thesis's Datasets 3 and 4.

The three stylized facts are fat tails, no memory in returns, and clustered volatility. They are
judged here by the thesis's own criteria. Dataset 3 gives all agents one price response. Dataset 4
has two groups, with a low and a high response, which the thesis calls r_lo and r_hi.

- T: with one response, the tails do not scale, that is, follow a power law.
- 9: with two responses, those that scale have an exponent near the thesis's.
- 10: the power law reaches further as the high response, or the gap between the two, grows.
- 11: the exponent is the same however often the price is sampled.
- 12: volatility has long memory, which shuffling destroys.
- 13: all three facts hold together only in the corner where both responses are high.
- 14: the group that responds less to the price ends richer.
"""

from dataclasses import replace

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.seeds import stream
from market_core.experiments import fits
from market_core.experiments.experiment import Claim, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.verdicts import WITHIN_ERRORS, Judgement, Tally, all_of
from market_core.presentation.chart import HeatMap
from market_core.stats.hurst import estimate
from market_core.stats.thesis_facts import CLUSTERED_HURST, LONGEST_MEMORY
from market_core.sweeps.charts import curves, heat_map
from market_core.sweeps.measures import Measures, Observation, tail_measures

LONG_RUN = {"model": "dsem", "agents": 100, "days": 20_000}
PAIRS = {"price_response.0": "-0.75:0.75:0.25", "price_response.1": "0.5:1.5:0.25"}
CORNER = {"price_response.0": [0.5, 0.75], "price_response.1": [1.5]}
"""The pairs at which the thesis finds all three facts: low above 0.35, and high above 1.25."""
INTERVALS = (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20)
"""The intervals, in days, at which claim 11 samples the price."""

_CORRELATION_MARGIN = 0.15
"""A correlation agrees if it is this near the thesis's."""


def _judge_one_response(runs: Runs) -> Findings:
    """Judge check T, on the responses between the onset at -0.33 and the approach to 1."""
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


def facts_by_run(runs: Runs, study: str) -> list[Array]:
    """Say whether each run has fat tails, no memory, clustered volatility, and all three."""
    fat = np.isfinite(fits.scaling_alphas(runs, study, "tick_")).max(axis=0)
    short_memory = runs(study, "memory") < LONGEST_MEMORY
    clustered = runs(study, "volatility_hurst") > CLUSTERED_HURST
    return [fat, short_memory, clustered, fat & short_memory & clustered]


def _judge_corner(runs: Runs, low: Floats, high: Floats) -> Judgement:
    """Judge claim 13. `low` and `high` hold the two responses at each point of the study "pairs".

    Each pair is judged by itself: pooled, the many that fail would hide one that does not.
    """
    inside = facts_by_run(runs, "corner")[-1][:, 0]
    elsewhere = ~((low > 0.35) & (high > 1.25))
    outside = facts_by_run(runs, "pairs")[-1][elsewhere]
    best = int(outside.sum(axis=-1).argmax())
    best_outside = outside[best]
    shares = " and ".join(
        f"{each.mean():.0%} at {{{response:g}, 1.5}}"
        for response, each in zip(runs.axis("corner", "price_response.0"), inside, strict=True)
    )
    measured = f"in {shares}; outside, {best_outside.mean():.0%} at most"
    if best_outside.any():
        measured += f", at {{{low[elsewhere][best]:g}, {high[elsewhere][best]:g}}}"
    in_the_corner = [Tally.of(pair).usually for pair in inside]
    nowhere_else = True if best_outside.mean() < 0.5 else Tally.of(~best_outside).usually
    return measured, all_of(*in_the_corner, nowhere_else)


def _judge_wealth(runs: Runs, low: Floats, high: Floats) -> Judgement:
    """Judge claim 14: the group whose response is nearer 0 ends richer."""
    # The measure is the wealth of the group with the larger response over the other's. At some
    # points `high` is the smaller response, and there the ratio is turned over.
    ratio = runs("pairs", "wealth_ratio") ** np.sign(high - low)[..., None]
    gap = np.abs(high) - np.abs(low)
    by_replicate = [fits.correlation(gap, each) for each in np.moveaxis(ratio, -1, 0)]
    correlation = Figure(np.array(by_replicate))
    calmer_is_richer = (ratio - 1) * gap[..., None] < 0
    share = calmer_is_richer[gap != 0].mean()
    thesis = -0.76
    return (
        f"richer in {share:.0%} of runs; correlation {correlation:.2f}",
        bool(share > 0.5 and abs(correlation.mean - thesis) <= _CORRELATION_MARGIN),
    )


def _judge_cutoffs(runs: Runs, low: Floats, high: Floats) -> Judgement:
    """Judge claim 10: how the log of the tails' cut-off correlates with the two responses."""
    log_cutoffs = np.moveaxis(np.log(fits.both_tails(runs, "pairs", "cutoff")), -1, 0)
    texts, agreed = [], []
    for setting, thesis in ((high, 0.78), (high - low, 0.76), (low, -0.41)):
        for_both_tails = np.array([setting, setting])
        ours = Figure(np.array([fits.correlation(for_both_tails, each) for each in log_cutoffs]))
        texts.append(f"{ours:.2f}")
        agreed.append(abs(ours.mean - thesis) <= _CORRELATION_MARGIN)
    return ", ".join(texts), all(agreed)


def _fact_maps(runs: Runs) -> list[HeatMap]:
    """Map the share of runs that have each fact, over the pairs of responses."""
    titles = (
        "Share of runs with fat tails",
        "With no memory",
        "With clustered volatility",
        "With all three",
    )
    maps = [
        heat_map(title, runs.sweeps["pairs"], held.astype(float))
        for title, held in zip(titles, facts_by_run(runs, "pairs"), strict=True)
    ]
    return [replace(each, x_label="r_lo", y_label="r_hi", wide=False) for each in maps]


def _judge_two_responses(runs: Runs) -> Findings:
    """Judge claims 9, 10, 13 and 14."""
    low, high = np.meshgrid(*(runs.axis("pairs", key) for key in PAIRS), indexing="ij")
    alpha = Figure(fits.mean_by_replicate(fits.scaling_alphas(runs, "pairs")))
    return Findings(
        {
            9: (f"{alpha:.2f}", alpha.matches(1.64, 0.25)),
            10: _judge_cutoffs(runs, low, high),
            13: _judge_corner(runs, low, high),
            14: _judge_wealth(runs, low, high),
        },
        charts=_fact_maps(runs),
    )


def tails_at_intervals(observation: Observation) -> Measures:
    """Measure one run: the tails of its returns at each sampling interval."""
    found: Measures = {}
    for days in INTERVALS:
        found |= tail_measures(observation.clock_returns(1 / days), f"every_{days}_")
    return found


def shuffled_volatility(observation: Observation) -> Measures:
    """Measure one run: the Hurst exponent of the sizes of its returns, put in a random order."""
    random = stream(observation.market.scenario["seed"], "shuffle")
    return {"shuffled_hurst": estimate(random.permutation(np.abs(observation.tick_returns)))}


def _judge_timescales(runs: Runs) -> Findings:
    """Judge claim 11, on the intervals at which most tails scale, and claim 12."""
    alphas = np.array(
        [fits.scaling_alphas(runs, "intervals", f"every_{days}_") for days in INTERVALS]
    )
    scaling = np.isfinite(alphas).mean(axis=(1, 2)) > 0.5
    alpha = Figure(fits.mean_by_replicate(alphas[scaling]))
    by_interval = alphas.reshape(len(INTERVALS), -1)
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
    """Declare the studies of all pairs and of the corner, with so many replicates of each."""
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
                in_words="DSEM: two kinds of agent make fat tails, with an exponent near 1.6",
            ),
            Claim(
                10,
                "Correlation of ln r_c with r_hi, with r_hi - r_lo, with r_lo",
                "0.78, 0.76, -0.41",
                "each within 0.15",
                in_words="DSEM: the more one kind follows trends, the further the tails reach",
            ),
            Claim(
                13,
                "All three facts hold together, trade by trade",
                "for r_lo > 0.35, r_hi > 1.25",
                "in significantly more than half the runs at each pair inside, and in under half "
                "at each pair outside",
                in_words="DSEM: fat tails, spells and unpredictable returns can all hold at once",
            ),
            Claim(
                14,
                "The group with the smaller |r_p| ends richer",
                "correlation -0.76",
                "in most runs; the correlation of their ratio with |r_hi| - |r_lo| within 0.15",
                in_words="DSEM: the kind of agent that responds less to the price ends richer",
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
                in_words="DSEM: the tails have the same exponent over short and long intervals",
            ),
            Claim(
                12,
                "r_p in {0.75, 1.5}: tickwise Hurst of volatility; shuffled",
                "0.72±0.02; 0.520±0.006",
                WITHIN_ERRORS,
                in_words="DSEM: volatility comes in spells, which shuffling the returns removes",
            ),
        ],
    ),
]
