"""Claim 3: how CSEM's critical point and exponents depend on the number of agents, N.

This is the finite-size scaling of the thesis's Dataset 1. With σ the forecast error, it gives five
figures, and the claim agrees only if all five are confirmed:

- σ_c and ν: the critical error of N agents nears its limit as σ_c(N) - σ_c ∝ N^(-1/ν).
- b: the highest price diverges as (σ - σ_c(N))^-b.
- γ: the variance of the log price diverges as (σ - σ_c(N))^-γ.
- transient: the longest time that the market takes to settle grows as N to this power.

The error of b comes from the replicates, and the other errors from a bootstrap over them.
"""

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.seeds import stream
from market_core.experiments import fits
from market_core.experiments.experiment import Claim, Experiment, Figure, Findings, Runs, Study
from market_core.experiments.thesis.csem_phases import (
    CRITICAL_FORECAST_ERROR,
    FITTED_FROM,
    FORECAST_ERRORS,
    csem_scenario,
)
from market_core.experiments.verdicts import CONFIRMED, Z_95, Estimate, Verdict, all_of
from market_core.presentation.chart import Chart, Series
from market_core.sweeps.charts import curves

DAYS_BY_SIZE = {50: 10_000, 100: 10_000, 200: 20_000, 500: 20_000, 1000: 30_000}
"""The sizes of the thesis's markets, and how many days each is run."""
LARGEST_SIZE = 2000
"""One more size. The fits need prices above 1, and a much larger market has too few of them."""
THESIS_FIGURES = {
    "σ_c": (CRITICAL_FORECAST_ERROR, 0.002),
    "b": (1.73, 0.03),
    "ν": (1.82, 0.1),
    "γ": (1.29, 0.02),
    "transient": (1.5, 0.1),
}
"""Each figure's value in the thesis, and its stated error."""
_SIZES = np.array([*DAYS_BY_SIZE, LARGEST_SIZE], float)
_REPLICATES = 12
_RESAMPLES = 200


def _prices_to_fit(forecast_errors: Floats, highest: Floats) -> Floats:
    """Keep the highest prices that the thesis fits, and put NaN for the rest."""
    return np.where((highest >= 1) & (forecast_errors >= FITTED_FROM), highest, np.nan)


def _weighted_power(forecast_errors: Floats, highest: Floats) -> float:
    """Estimate b from one replicate as the thesis does: a weighted mean over sizes up to 500."""
    usable = _prices_to_fit(forecast_errors, highest[_SIZES <= 500])
    return fits.weighted_mean(
        np.array([fits.fit_divergence(forecast_errors, each)[1] for each in usable]),
        np.array([fits.divergence_variance(forecast_errors, each) for each in usable]),
    )


def _extrapolated(points: Floats) -> tuple[float, float]:
    """Fit the critical points by size, and return their limit σ_c and the exponent ν.

    The smallest market is left out. Both are NaN if no such law fits.
    """
    known = np.isfinite(points) & (_SIZES > 50)
    if known.sum() < 4:
        return np.nan, np.nan
    inverse_nus = np.linspace(0.1, 3, 291)
    best, _, limit = fits.best_line(_SIZES[known] ** -inverse_nus[:, None], points[known])
    if best in (0, len(inverse_nus) - 1):  # the best fit lies outside the range that was tried
        return np.nan, np.nan
    return limit, 1 / inverse_nus[best]


def _scaling_figures(
    forecast_errors: Floats, highest: Floats, variance: Floats, transient: Floats
) -> list[float]:
    """Return the critical point at each size, and then σ_c, ν, γ and the transient's exponent.

    Each measure is a mean over replicates, with a row for each size and a column for each error.
    """
    usable = _prices_to_fit(forecast_errors, highest)
    points = np.array([fits.fit_divergence(forecast_errors, prices)[0] for prices in usable])
    points[points == 0] = np.nan  # the search ran out: these prices show no divergence
    thousand = list(DAYS_BY_SIZE).index(1000)
    near = np.isfinite(usable[thousand])
    gamma = -fits.power_law_exponent(
        forecast_errors[near] - points[thousand], variance[thousand][near]
    )
    # This is NaN for the largest size, which is not run at small errors.
    longest = transient[:, forecast_errors <= 0.15].max(axis=1)
    return [*points, *_extrapolated(points), gamma, fits.power_law_exponent(_SIZES, longest)]


def _by_size(runs: Runs, measure: str) -> Floats:
    """Gather a measure by size, forecast error and replicate, with NaN where a size was not run."""
    forecast_errors = runs.axis("n100", "forecast_error")
    values = np.full((len(_SIZES), *runs("n100", measure).shape), np.nan)
    for row, size in zip(values, _SIZES, strict=True):
        study = f"n{size:.0f}"
        row[np.isin(forecast_errors, runs.axis(study, "forecast_error"))] = runs(study, measure)
    return values


def _geometric_mean(values: Floats) -> Floats:
    return np.exp(fits.finite_mean(np.log(values)))


def _bootstrapped(value: float, resampled: Floats, replicates: int) -> Estimate:
    """Give a value the error that its bootstrap resamples show.

    A figure that more than one resample in twenty fails to give has no 95% interval.
    """
    error = Figure(resampled).scatter if np.isfinite(resampled).mean() >= 0.95 else np.nan
    return Estimate(value, error, error * replicates**0.5)


def _describe_estimate(name: str, ours: Estimate, agrees: Verdict) -> str:
    """Write a figure with its 95% interval, and a remark unless it agrees with the thesis."""
    if np.isnan(ours.value + ours.error):
        return f"{name} undecided"
    digits = 3 if name == "σ_c" else 2
    remark = {True: "", False: " (differs)", None: " (undecided)"}[agrees]
    return f"{name} {ours.value:.{digits}f}±{Z_95 * ours.error:.{digits}f}{remark}"


def _judge_finite_size(runs: Runs) -> Findings:
    """Judge claim 3: estimate the five figures with their errors, and confirm each."""
    forecast_errors = runs.axis("n100", "forecast_error")
    highest, variance, transient = (
        _by_size(runs, measure) for measure in ("highest_price", "log_price_variance", "transient")
    )

    def figures(picks: Array) -> list[float]:
        """Compute the scaling figures from the chosen replicates."""
        return _scaling_figures(
            forecast_errors,
            highest=_geometric_mean(highest[..., picks]),
            variance=_geometric_mean(variance[..., picks]),
            transient=fits.finite_mean(transient[..., picks]),
        )

    count = highest.shape[-1]
    draws = stream(runs.seed, "bootstrap").integers(count, size=(_RESAMPLES, count))
    resampled = np.transpose([figures(picks) for picks in draws])
    *points, limit, nu, gamma, slowing = (
        _bootstrapped(value, others, count)
        for value, others in zip(figures(np.arange(count)), resampled, strict=True)
    )
    powers = np.array(
        [_weighted_power(forecast_errors, highest[..., each]) for each in range(count)]
    )
    ours = dict(
        zip(THESIS_FIGURES, (limit, Estimate.of(Figure(powers)), nu, gamma, slowing), strict=True)
    )
    agreed = {name: each.confirms(*THESIS_FIGURES[name]) for name, each in ours.items()}
    measured = ", ".join(
        _describe_estimate(name, each, agreed[name]) for name, each in ours.items()
    )

    def by_size(title: str, values: Floats) -> Chart:
        named = {f"N = {size:,.0f}": each for size, each in zip(_SIZES, values, strict=True)}
        return curves(title, forecast_errors, named, "forecast error σ", log_y=True)

    charts = [
        by_size("Highest price", highest),
        by_size("N × variance of ln p", variance * _SIZES[:, None, None]),
        _critical_points_chart(points),
    ]
    return Findings({3: (measured, all_of(*agreed.values()))}, charts=charts)


def _critical_points_chart(points: list[Estimate]) -> Chart:
    values, errors, _ = np.transpose(points)
    series = Series(
        _SIZES, values, style="measured", low=values - Z_95 * errors, high=values + Z_95 * errors
    )
    title = "The critical point at each size, and the thesis's limit"
    return Chart(title, [series], "agents", "σ_c", log_x=True, rules=[CRITICAL_FORECAST_ERROR])


EXPERIMENTS = [
    Experiment(
        "csem-1",
        "CSEM Dataset 1: finite-size scaling, from 50 to 2,000 agents",
        _judge_finite_size,
        studies={
            f"n{size}": Study(csem_scenario(agents=size, days=days), FORECAST_ERRORS, _REPLICATES)
            for size, days in DAYS_BY_SIZE.items()
        }
        | {
            f"n{LARGEST_SIZE}": Study(
                csem_scenario(agents=LARGEST_SIZE, days=30_000),
                {"forecast_error": "0.14:0.2:0.01"},
                _REPLICATES,
            )
        },
        claims=[
            Claim(
                3,
                "CSEM: finite-size scaling, N = 50 to 2,000",
                "σ_c 0.082±0.002, b 1.73±0.03, ν 1.82±0.10, γ 1.29±0.02, transient 1.5±0.1",
                f"all five {CONFIRMED}; b is weighted by inverse variance",
                in_words="CSEM: the point where it soars moves with the number of agents",
            )
        ],
    )
]
