"""Claims about CSEM's phase transition, from the thesis's Datasets 1 to 3.

When the agents' forecast error σ is below a critical value σ_c, they act alike and drive the price
to the ceiling that their investment limit allows. Above it, their errors keep the price calm.

- 1: the price reaches its ceiling up to about the same error, whatever the limit.
- 2: the highest price diverges as a power law on the way down to the critical error.
- E: so do the mean price and the variance of the log price.
- 4: the tails of returns follow a power law only well below the critical error.
- N: fluctuations shrink as the market grows above the critical error, but not below it.
"""

import numpy as np

from market_core.experiments import fits
from market_core.experiments.experiment import Claim, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.verdicts import (
    CONFIRMED,
    WITHIN_ERRORS,
    Estimate,
    Judgement,
    all_of,
    between,
)
from market_core.sweeps.charts import curves

FORECAST_ERRORS = {"forecast_error": "0.01:0.25:0.01,0.26:0.5:0.02"}
INVESTMENT_LIMITS = [1e-2, 1e-3, 1e-4, 1e-5]
FITTED_FROM = 0.14
"""The least forecast error that is fitted. Below it, a finite market blurs the power laws."""
CRITICAL_FORECAST_ERROR = 0.082
"""The thesis's critical point for an infinite market."""
_CRITICAL_AT_100_AGENTS = 0.12
_LEAST_REAL_ALPHA = 1.4
"""The least tail exponent that the thesis gives for real markets."""


def csem_scenario(**settings: float) -> dict[str, object]:
    """Return the thesis's usual CSEM market, with some settings changed."""
    return {"model": "csem", "agents": 100, "days": 10_000, **settings}


def _judge_investment_limits(runs: Runs) -> Findings:
    """Judge claims 1, 2 and E. The study's axes are investment limit, forecast error, replicate."""
    forecast_errors = runs.axis("limits", "forecast_error")
    highest = runs("limits", "highest_price")
    ceilings = 1 / np.array(INVESTMENT_LIMITS)[:, None, None] - 1
    at_ceiling = highest >= 0.999 * ceilings
    largest_error_at_ceiling = np.where(at_ceiling, forecast_errors[:, None], 0).max(axis=1)
    thresholds = np.median(largest_error_at_ceiling, axis=-1)
    in_thesis_range = np.abs(thresholds - 0.07) < 0.0101  # 0.06 to 0.08, allowing for round-off
    far = forecast_errors >= FITTED_FROM
    fitted = np.apply_along_axis(
        lambda prices: fits.fit_divergence(forecast_errors[far], prices[far]), 1, highest
    )
    point, power = (Figure(each) for each in fitted.mean(axis=0))
    named = {
        f"δ = {limit:g}": prices for limit, prices in zip(INVESTMENT_LIMITS, highest, strict=True)
    }
    return Findings(
        {
            1: (
                ", ".join(f"{each:.3g}" for each in thresholds),
                bool(in_thesis_range.all()),
            ),
            2: (
                f"σ_c {point:.3f}, b {power:.2f}",
                point.matches(0.120, 0.005) and power.matches(1.57, 0.10),
            ),
            "E": _judge_other_exponents(runs),
        },
        charts=[
            curves(
                "Highest price, N = 100",
                forecast_errors,
                named,
                "forecast error σ",
                "price",
                log_y=True,
                wide=True,
            )
        ],
    )


def _judge_other_exponents(runs: Runs) -> Judgement:
    """Judge check E: the exponents of the mean price and of the variance of the log price.

    The thesis does not say where these fits begin, so a verdict must hold for each start.
    """
    forecast_errors = runs.axis("limits", "forecast_error")

    def power(measure: str, start: float) -> Figure:
        far = forecast_errors >= start
        powers = np.apply_along_axis(
            lambda each: (
                -fits.power_law_exponent(forecast_errors[far] - _CRITICAL_AT_100_AGENTS, each[far])
            ),
            1,
            runs("limits", measure),
        )
        return Figure(fits.mean_by_replicate(powers))

    texts, agreed = [], []
    for measure, thesis in (("mean_price", (1.11, 0.04)), ("log_price_variance", (0.94, 0.02))):
        found = [Estimate.of(power(measure, start)) for start in (FITTED_FROM, 0.16, 0.18, 0.2)]
        texts.append(f"{min(found).value:.2f} to {max(found).value:.2f}")
        verdicts = {each.confirms(*thesis) for each in found}
        agreed.append(verdicts.pop() if len(verdicts) == 1 else None)
    return "; ".join(texts) + ", by where the fit begins", all_of(*agreed)


def _judge_tails(runs: Runs) -> Findings:
    """Judge claim 4, from the share of tails that scale at each forecast error."""
    forecast_errors = runs.axis("tails", "forecast_error")
    alphas = fits.scaling_alphas(runs, "tails")
    scales = np.isfinite(alphas)
    alpha = Figure(fits.mean_by_replicate(alphas))
    gains, losses = scales[:, 0].mean(axis=-1)
    higher = scales[:, forecast_errors > CRITICAL_FORECAST_ERROR / 2].mean()
    measured = (
        f"at σ = {forecast_errors[0]:g}, {gains:.0%} of upper and {losses:.0%} of lower tails "
        f"scale; from 0.05 up, {higher:.0%}; α {alpha:.2f}"
    )
    agrees = all_of(
        min(gains, losses) > 0.5,
        higher <= 0.1,
        abs(alpha.mean - 0.8) <= 0.4,
        between(alpha, most=_LEAST_REAL_ALPHA),
    )
    named = {"": scales.mean(axis=0)}
    chart = curves(
        "Share of tails that scale", forecast_errors, named, "forecast error σ", y_range=(0, 1)
    )
    return Findings({4: (measured, agrees)}, charts=[chart])


def _judge_large_markets(runs: Runs) -> Findings:
    """Judge check N: how the deviation of the log price scales with the number of agents."""
    sizes = runs.axis("crowds", "agents")
    spread = np.sqrt(runs("crowds", "log_price_variance"))
    # The study's three forecast errors lie below, near and above the critical one.
    below, _, above = (
        Figure(np.array([fits.power_law_exponent(sizes, each) for each in block.T]))
        for block in spread
    )
    named = {
        f"σ = {error:g}": each
        for error, each in zip(runs.axis("crowds", "forecast_error"), spread, strict=True)
    }
    measured = f"N^{above:.2f} at σ = 0.15; N^{below:.2f} at σ = 0.01"
    return Findings(
        {"N": (measured, abs(above.mean + 0.5) <= 0.15 and abs(below.mean) <= 0.15)},
        charts=[curves("Deviation of ln p", sizes, named, "agents", log_x=True, log_y=True)],
    )


TAIL_FORECAST_ERRORS = {"forecast_error": "0.01:0.12:0.01,0.15,0.2"}
EXPERIMENTS = [
    Experiment(
        "csem-2",
        "CSEM Dataset 2: the transition at four investment limits",
        _judge_investment_limits,
        studies={
            "limits": Study(
                csem_scenario(), {"investment_limit": INVESTMENT_LIMITS} | FORECAST_ERRORS, 16
            )
        },
        quick={
            "limits": Study(
                csem_scenario(), {"investment_limit": INVESTMENT_LIMITS} | FORECAST_ERRORS, 3
            )
        },
        claims=[
            Claim(
                1,
                "CSEM: largest σ at which the price reaches its ceiling, for δ = 1e-2 to 1e-5",
                "0.06 to 0.08",
                "the median is in that range for each δ",
                in_words="CSEM: agents too sure of their forecasts drive the price to its ceiling",
            ),
            Claim(
                2,
                "CSEM: p_max = C·(σ - σ_c)^-b, over σ ≥ 0.14",
                "σ_c 0.120±0.005, b 1.57±0.10",
                WITHIN_ERRORS,
                in_words="CSEM: the highest price soars, by a power law, as agents grow surer",
            ),
            Claim(
                "E",
                "CSEM: exponents of the mean price and of the variance of ln p, about σ = 0.12",
                "1.11±0.04; 0.94±0.02",
                f"from whichever σ, 0.14 to 0.2, the fit begins, each is {CONFIRMED}",
            ),
        ],
    ),
    Experiment(
        "csem-tails",
        "CSEM Dataset 1: the tails of daily returns",
        _judge_tails,
        studies={"tails": Study(csem_scenario(agents=1000, days=30_000), TAIL_FORECAST_ERRORS, 6)},
        quick={"tails": Study(csem_scenario(agents=300), TAIL_FORECAST_ERRORS, 3)},
        claims=[
            Claim(
                4,
                "CSEM: tails scale only well below σ_c",
                "α 0.8±0.4",
                "both tails scale in most runs at σ = 0.01, and at most a tenth do above σ_c/2; "
                "α is within 0.4, and its interval is below real markets' 1.4",
                in_words="CSEM: fat tails appear only far past that point",
            )
        ],
    ),
    Experiment(
        "csem-3",
        "CSEM Dataset 3: up to 10,000 agents",
        _judge_large_markets,
        studies={
            "crowds": Study(
                csem_scenario(investment_limit=0.01),
                {"forecast_error": [0.01, 0.08, 0.15], "agents": [100, 1000, 10_000]},
                6,
            )
        },
        claims=[
            Claim(
                "N",
                "CSEM: fluctuations fall with N above σ_c, and not below it",
                "N^-0.5; N^0",
                "each exponent within 0.15",
            )
        ],
    ),
]
