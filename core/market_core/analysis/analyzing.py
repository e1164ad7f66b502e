"""Measure a series, and say whether it behaves like a real market."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from market_core.analysis.compounding import compounded
from market_core.analysis.result import Analysis, Sampling
from market_core.base.arguments import public
from market_core.base.arrays import Floats
from market_core.base.errors import InputError, quoted, require_choice
from market_core.base.option_names import option
from market_core.sources.reading import Source, read_prices
from market_core.sources.series import SourceSeries
from market_core.stats.hurst import METHODS, Hurst, hurst
from market_core.stats.moments import Moments, autocorrelation
from market_core.stats.nine_moments import LEAST_FOR_NINE_MOMENTS, beside_sp500
from market_core.stats.performance import performance, require_risk_free
from market_core.stats.sampling import kurtosis_from_sampling, last_ticks
from market_core.stats.statistic import Data
from market_core.stats.stylized_facts import stylized_facts_of
from market_core.stats.sufficiency import reason_too_short
from market_core.stats.table import estimate_all
from market_core.stats.thesis_facts import thesis_facts
from market_core.stats.wealth import Fortunes

_NOTABLE_KURTOSIS_INFLATION = 0.25


@public
def analyze(
    source: Source,
    /,
    *,
    kind: str = "prices",
    method: str = "dispersional",
    detrend: str = "auto",
    every: float | str | None = None,
    risk_free: float = 0,
    **options: Any,
) -> Analysis:
    """Measure a series of prices, and say whether it behaves like a real market.

    Args:
        source: A price file, a run, a preset's name, or anything else that `read_prices` takes.
        kind: What the values are: "prices" (their log returns are measured), "levels" (their
            differences are) or "returns" (they are measured as they are).
        method: How to estimate the Hurst exponent: one of the methods of `hurst`, or "all".
        detrend: How the method "swv" removes trends, as in `hurst`.
        every: Sample the series at this many days apart, or at each trade if it is "tick".
        risk_free: The yearly rate that a safe investment pays, for the Sharpe and Sortino ratios.
        **options: The options of `read_prices`, such as `column`, `start`, `end` or `seed`.

    Returns:
        An `Analysis`. Its `facts` hold the three verdicts, and `docs/analysis.md` defines the rest.

    Examples:
        >>> from market_core import analyze
        >>> analyze("calm", seed=1).facts.no_memory.word
        'unpredictable'
    """
    require_choice("method", method, [*METHODS, "all"])
    require_risk_free(risk_free)
    if risk_free and kind == "levels":
        raise InputError(
            f"{option('risk_free')} is for prices or returns. Leave it out, or change "
            f"{option('kind')}."
        )
    interval = _sampling_interval(every)
    series = read_prices(source, kind=kind, **options)
    investment = series if kind == "prices" else None
    if kind == "returns":
        investment, note = compounded(series)
        series = replace(series, notes=[*series.notes, note])
    trades = _trades(series)
    steps, sampling = _sampled(series, kind, interval, trades)
    returns_and_sizes = {"returns": steps, "volatility": np.abs(steps)}
    methods = list(METHODS) if method == "all" else [method]
    hursts = [
        {name: hurst(values, each, detrend) for name, values in returns_and_sizes.items()}
        for each in methods
    ]
    statistics = estimate_all(
        {
            Data.RETURNS: steps,
            Data.PRICES: series.values if kind == "prices" else None,
            Data.TRADE_TIMES: trades[0][1:] if trades else None,
            Data.WEALTH: _fortunes(series),
        }
    )
    shape: Moments = statistics["returns"]
    warnings = [
        *series.warnings,
        *_sampling_warnings(sampling, shape, by_the_clock=bool(trades or interval)),
        *_misfit_warnings(hursts, kind),
    ]
    is_daily = _is_daily(series, interval)
    comparable = (
        kind == "prices" and is_daily and not reason_too_short(steps, LEAST_FOR_NINE_MOMENTS)
    )
    return Analysis(
        series=series,
        kind=kind,
        sampling=sampling,
        returns=shape,
        annual_mean=shape.mean * sampling.samples_a_year,
        annual_std=shape.std * math.sqrt(sampling.samples_a_year),
        performance=performance(investment.values, investment, risk_free) if investment else None,
        autocorrelation={
            name: autocorrelation(values) for name, values in returns_and_sizes.items()
        },
        hurst=hursts[0],
        other_hursts=hursts[1:],
        tails=statistics["tails"],
        asymmetry=statistics["asymmetry"],
        waits=statistics["waits"],
        wealth=statistics["wealth"],
        facts=stylized_facts_of(steps),
        thesis_facts=thesis_facts(steps),
        nine_moments=beside_sp500(steps) if comparable else None,
        warnings=warnings,
        steps=steps,
        statistics=statistics,
    )


def _is_daily(series: SourceSeries, interval: float | None) -> bool:
    """Whether each sampled return spans one trading day."""
    if series.run:
        return interval in (None, 1)
    return series.spacing == "daily" and not interval


def _fortunes(series: SourceSeries) -> Fortunes | None:
    """The agents' wealth at the end, if the series comes from a run that has agents."""
    if not series.run or not series.run.scenario.declaration.has_agents:
        return None
    agents = series.run.table("agents")
    return Fortunes(agents["wealth"], agents[series.run.scenario.declaration.control])


def _sampling_warnings(sampling: Sampling, shape: Moments, by_the_clock: bool) -> list[str]:
    """Warn if the way of sampling could explain a notable part of the kurtosis."""
    notable = max(_NOTABLE_KURTOSIS_INFLATION, shape.kurtosis / 5)
    if sampling.kurtosis_inflation > notable and not shape.reason:
        advice = "the price often stands still"
        if by_the_clock:
            advice = f"{option('every', 'tick')} avoids that"
        return [
            f"uneven numbers of moves between samples would give even Gaussian steps a kurtosis "
            f"of {sampling.kurtosis_inflation:.2g}; {advice}."
        ]
    return []


def _misfit_warnings(hursts: list[dict[str, Hurst]], kind: str) -> list[str]:
    """Warn if a series is not the kind of noise that the Hurst methods assume.

    There is one warning at most, since a misfit in the returns explains any in their sizes.
    """
    for name in ("returns", "volatility"):
        for found in (each[name] for each in hursts if each[name].misfit):
            fault = "wanders like a level" if found.misfit == "wanders" else "cancels itself out"
            advice = _advice_for_misfit(found.misfit, kind)
            if name == "volatility":
                advice = (
                    f"If the market changed on the way, take one part with {option('start')} and "
                    f"{option('end')}. A few huge jumps can also cause this"
                )
            return [
                f"the series of {name} {fault} (H = {found.value:z.2f} by {METHODS[found.method]})."
                f" That is not the noise that the method assumes, so H has no interval. {advice}."
            ]
    return []


def _advice_for_misfit(misfit: str, kind: str) -> str:
    prices, returns = option("kind", "prices"), option("kind", "returns")
    longer = f"try a longer {option('every')}, or {option('start')}"
    return {
        ("wanders", "returns"): f"If the column holds prices or levels, give {prices} or levels",
        ("wanders", "levels"): "It is smoother than any random walk: analyze its differences",
        ("wanders", "prices"): f"The price is smooth, or runs away: {longer}",
        ("cancels", "returns"): "They may have been differenced twice: analyze their running sum",
        ("cancels", "levels"): f"If the column holds returns already, give {returns}",
        ("cancels", "prices"): f"The price keeps to one level. If it is no price, give {returns}",
    }[misfit, kind]


def _sampling_interval(every: float | str | None) -> float | None:
    """Read `every` as a number of days: 0 for every tick, and None if it was not given."""
    if every is None:
        return None
    if every == "tick":
        return 0.0
    try:
        if 1e-12 < float(every) < math.inf:
            return float(every)
    except ValueError:
        pass
    raise InputError(
        f"{option('every')} takes a number of days above 0, or tick; got {quoted(every)}."
    )


def _trades(series: SourceSeries) -> tuple[Floats, Floats] | None:
    """The times and prices of a run's trades, from the first close of the series to the last."""
    if not series.run or "trades" not in series.run.counts:
        return None
    trades = series.run.table("trades")
    first, last = series.days[[0, -1]] + 1  # day n closes at time n + 1
    within = (trades["time"] >= first) & (trades["time"] < last)
    times = np.append(first, trades["time"][within])
    prices = np.append(series.values[0], trades["price"][within])
    return times, prices


def _sampled(
    series: SourceSeries, kind: str, interval: float | None, trades: tuple[Floats, Floats] | None
) -> tuple[Floats, Sampling]:
    """Take the returns: by the clock if there is an interval, else by the trade or by the row."""
    times, values = trades if trades and interval is not None else (series.days, series.values)
    if kind == "prices":
        walk = np.log(values)
    elif kind == "returns":
        walk = np.cumsum(values)
    else:
        walk = values
    unit = "day" if series.is_dated or series.run else "row"
    if interval:
        ticks = last_ticks(times, interval, series.days[-1] + 1 if trades else None)
        calendar_year = 365.25 if series.is_dated else math.nan
        year = series.rows_a_year if series.run else calendar_year
        description = f"every 1 {unit}" if interval == 1 else f"every {interval:g} {unit}s"
        return np.diff(walk[ticks]), Sampling(
            description, year / interval, kurtosis_from_sampling(np.diff(ticks))
        )
    steps = values if kind == "returns" else np.diff(walk)
    if trades and interval == 0:
        rate = len(steps) / max(len(series.values) - 1, 1) * series.rows_a_year
        return steps, Sampling("trade by trade", rate, 0.0)
    moves = np.diff(last_ticks(trades[0], 1, series.days[-1] + 1)) if trades else steps != 0
    description = "day by day" if series.run or series.spacing == "daily" else "row by row"
    return steps, Sampling(description, series.rows_a_year, kurtosis_from_sampling(moves))
