"""CSEM Datasets 1 to 3: the critical point, how it moves with size, and the tails."""

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.chart import Chart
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
from market_core.sweeps.charts import curves

ERRORS = {"forecast_error": "0.01:0.25:0.01,0.26:0.5:0.02"}
LIMITS = [1e-2, 1e-3, 1e-4, 1e-5]
DAYS_BY_SIZE = {50: 10_000, 100: 10_000, 200: 20_000, 500: 20_000, 1000: 30_000}
CRITICAL_ERROR = 0.082


def _csem(**settings: float) -> dict[str, object]:
    return {"model": "csem", "agents": 100, "days": 10_000, **settings}


def _investment_limits(runs: Runs) -> Findings:
    errors, highest = runs.axis("limits", "forecast_error"), runs("limits", "highest_price")
    ceilings = 1 / np.array(LIMITS)[:, None, None] - 1
    thresholds = np.median(
        np.where(highest >= 0.999 * ceilings, errors[:, None], 0).max(axis=1), axis=-1
    )
    far = errors >= 0.14
    fitted = np.apply_along_axis(
        lambda prices: fits.divergence(errors[far], prices[far]), 1, highest
    )
    point, power = (Figure(each) for each in fitted.mean(axis=0))
    named = {f"δ = {limit:g}": prices for limit, prices in zip(LIMITS, highest, strict=True)}
    return Findings(
        {
            1: (
                ", ".join(f"{each:.3g}" for each in thresholds),
                bool((np.abs(thresholds - 0.07) < 0.0101).all()),
            ),
            2: (
                f"σ_c {point:.3f}, b {power:.2f}",
                point.matches(0.120, 0.005) and power.matches(1.57, 0.10),
            ),
        },
        charts=[
            curves(
                "Highest price, N = 100",
                errors,
                named,
                "forecast error σ",
                "price",
                log_y=True,
                wide=True,
            )
        ],
    )


def _scaling_figures(
    errors: Floats, highest: Floats, variance: Floats, transient: Floats
) -> list[float]:
    """σ_c, b, ν, γ and the transient's exponent, from means by size and σ."""
    sizes = np.array(list(DAYS_BY_SIZE), float)
    usable = np.where((highest >= 1) & (errors >= 0.14), highest, np.nan)  # the thesis's window
    points, powers = np.transpose([fits.divergence(errors, prices) for prices in usable])
    # As in the thesis, σ_c(N) is extrapolated without N = 50, and b averaged without N = 1,000.
    inverse_nus = np.linspace(0.1, 3, 291)
    best, _, limit = fits.best_line(sizes[1:] ** -inverse_nus[:, None], points[1:])
    nu = 1 / inverse_nus[best]
    if best in (0, len(inverse_nus) - 1):  # no power law of N fits
        limit = nu = np.nan
    near = np.isfinite(usable[-1])
    gamma = -fits.exponent(errors[near] - points[-1], variance[-1][near])
    slowing = fits.exponent(sizes, transient[:, errors <= 0.15].max(axis=1))
    return [limit, float(fits.mean(powers[:-1])), nu, gamma, slowing]


def _finite_size(runs: Runs) -> Findings:
    errors = runs.axis("n100", "forecast_error")
    highest, variance, transient = (
        np.array([runs(f"n{size}", measure) for size in DAYS_BY_SIZE])
        for measure in ("highest_price", "log_price_variance", "transient")
    )

    def figures(picks: Array) -> list[float]:
        typical = [np.exp(fits.mean(np.log(each[..., picks]))) for each in (highest, variance)]
        return _scaling_figures(errors, typical[0], typical[1], fits.mean(transient[..., picks]))

    count = highest.shape[-1]
    resampled = [
        figures(picks)
        for picks in stream(runs.seed, "bootstrap").integers(count, size=(200, count))
    ]
    ours = figures(np.arange(count))
    spread = [Figure(each).scatter for each in np.transpose(resampled)]
    thesis = {
        "σ_c": (CRITICAL_ERROR, 0.002),
        "b": (1.73, 0.03),
        "ν": (1.82, 0.1),
        "γ": (1.29, 0.02),
        "transient": (1.5, 0.1),
    }
    texts, agreed = [], []
    for (name, (theirs, error)), value, ours_error in zip(
        thesis.items(), ours, spread, strict=True
    ):
        agreed.append(abs(value - theirs) <= 2 * np.hypot(error, ours_error))
        digits = 3 if name == "σ_c" else 2
        figure = f"{value:.{digits}f}±{1.96 * ours_error:.{digits}f}"
        figure += "" if agreed[-1] else " (differs)"
        texts.append(f"{name} {'undetermined' if np.isnan(value) else figure}")

    def by_size(title: str, values: Floats) -> Chart:
        named = {f"N = {size}": each for size, each in zip(DAYS_BY_SIZE, values, strict=True)}
        return curves(title, errors, named, "forecast error σ", log_y=True)

    scaled = variance * np.array(list(DAYS_BY_SIZE))[:, None, None]
    charts = [by_size("Highest price", highest), by_size("N × variance of ln p", scaled)]
    return Findings({3: (", ".join(texts), all(agreed))}, charts=charts)


def _tails(runs: Runs) -> Findings:
    errors, alphas = runs.axis("tails", "forecast_error"), fits.scaling_alphas(runs, "tails")
    share = np.isfinite(alphas).mean(axis=0)
    scaling, alpha = errors[share.mean(axis=-1) > 0.5], Figure(fits.by_replicate(alphas))
    where = (
        f"most scale at σ = {', '.join(f'{each:g}' for each in scaling)}"
        if len(scaling)
        else "at no σ do most scale"
    )
    agrees = len(scaling) > 0 and scaling.max() < 0.08 and alpha.matches(0.8, 0.4)
    chart = curves(
        "Share of tails that scale", errors, {"": share}, "forecast error σ", y_range=(0, 1)
    )
    return Findings({4: (f"{where}; α {alpha:.2f}", bool(agrees))}, charts=[chart])


def _many_investors(runs: Runs) -> Findings:
    sizes, spread = runs.axis("crowds", "agents"), np.sqrt(runs("crowds", "log_price_variance"))
    below, _, above = (
        Figure(np.array([fits.exponent(sizes, each) for each in block.T])) for block in spread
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


TAIL_ERRORS = {"forecast_error": "0.01:0.12:0.01,0.15,0.2"}
EXPERIMENTS = [
    Experiment(
        "csem-2",
        "CSEM Dataset 2: the transition at four investment limits",
        _investment_limits,
        studies={"limits": Study(_csem(), {"investment_limit": LIMITS} | ERRORS, 16)},
        quick={"limits": Study(_csem(), {"investment_limit": LIMITS} | ERRORS, 3)},
        claims=[
            Claim(
                1,
                "CSEM: largest σ at which the price reaches its ceiling, for δ = 1e-2 to 1e-5",
                "0.06 to 0.08",
                "the median is in that range for each δ",
            ),
            Claim(
                2,
                "CSEM: p_max = C·(σ - σ_c)^-b, over σ ≥ 0.14",
                "σ_c 0.120±0.005, b 1.57±0.10",
                WITHIN_ERRORS,
            ),
        ],
    ),
    Experiment(
        "csem-1",
        "CSEM Dataset 1: finite-size scaling, from 50 to 1,000 agents",
        _finite_size,
        studies={
            f"n{size}": Study(_csem(agents=size, days=days), ERRORS, 12)
            for size, days in DAYS_BY_SIZE.items()
        },
        claims=[
            Claim(
                3,
                "CSEM: finite-size scaling, N = 50 to 1,000",
                "σ_c 0.082±0.002, b 1.73±0.03, ν 1.82±0.10, γ 1.29±0.02, transient 1.5±0.1",
                "all five within twice the thesis's error and our bootstrap error, combined",
            )
        ],
    ),
    Experiment(
        "csem-tails",
        "CSEM Dataset 1: the tails of daily returns",
        _tails,
        studies={"tails": Study(_csem(agents=1000, days=30_000), TAIL_ERRORS, 6)},
        quick={"tails": Study(_csem(agents=300), TAIL_ERRORS, 3)},
        claims=[
            Claim(
                4,
                "CSEM: tails scale only well below σ_c",
                "α 0.8±0.4",
                f"most tails scale at some σ, all of them under 0.08; α {WITHIN_ERRORS}",
            )
        ],
    ),
    Experiment(
        "csem-3",
        "CSEM Dataset 3: up to 10,000 agents",
        _many_investors,
        studies={
            "crowds": Study(
                _csem(investment_limit=0.01),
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
