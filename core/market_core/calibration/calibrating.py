"""`calibrate`: fit the default market to a series, and judge the fit on fresh seeds."""

import math
import os
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import numpy as np

from market_core.base.arguments import public
from market_core.base.arrays import Floats
from market_core.base.errors import InputError
from market_core.base.folders import replacing
from market_core.base.option_names import option
from market_core.base.results import PathLike, Progress
from market_core.calibration import fitted_parameters
from market_core.calibration.result import Calibration, FittedMoment, FittedParameter, Growth
from market_core.calibration.search import FULL, QUICK, Search
from market_core.calibration.targets import LEVERAGE, NAMES, Targets, targets_of
from market_core.calibration.verdict import judge
from market_core.parallel.pools import open_pool
from market_core.presentation.wording import counted
from market_core.prices.series import TRADING_DAYS
from market_core.scenario.files import names_a_scenario, scenario_toml
from market_core.scenario.parameters import SEED
from market_core.scenario.scenario import Scenario, fresh_seed
from market_core.sources.reading import Source, read_prices
from market_core.sources.series import SourceSeries
from market_core.stats.moments import moments
from market_core.stats.sufficiency import reason_too_short

_REFITS = 60
_LEAST_RETURNS = 500
_FOR_SIMULATING = ("days", "settings", "simulation_progress")
_MEAN_MOVE_RANGE = (0.005, 20.0)
"""The mean daily move, in per cent, for which the market's returns scale with its news."""


@public
def calibrate(
    source: Source,
    /,
    *,
    out: PathLike | None = None,
    quick: bool = False,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Calibration:
    """Tune a simulated market until it moves as some daily prices do.

    It uses the method of simulated moments: it simulates the default market with many settings,
    and keeps those whose statistics come nearest to the data's. That takes hundreds of runs.
    After Ctrl-C it returns the best fit so far, if it has made enough trials.

    Args:
        source: The prices, in any form that `read_prices` takes. It needs 500 daily returns.
        out: A new file, ending in .toml, to which the fitted scenario is written.
        quick: Whether to make fewer runs, for a rougher fit in about a quarter of the time.
        seed: The seed of the search, and of a source that is simulated. By default one is drawn.
        workers: How many runs to make at once. By default, one for each core.
        scheduler: The address of a dask scheduler, to make the runs on a cluster.
        executor: A `concurrent.futures` executor of your own, to make the runs with.
        progress: A function that is called with the runs done so far, and the runs in all.
        **options: The keywords of `read_prices`, such as `column`, `start` and `end`.

    Returns:
        A `Calibration`. Its `scenario` is the fitted market, which `run` and `backtest` take,
        and its `summary()` says how good the fit is.

    Examples:
        >>> from market_core import calibrate, run
        >>> fit = calibrate("sp500", days=600, quick=True, seed=1, workers=1)
        >>> fit
        <Calibration: sp500, ..., matches ... of 10 statistics>
        >>> run(fit.scenario, days=250).days
        250
    """
    path = None if out is None else _new_scenario_file(Path(out))
    seed = fresh_seed() if seed is None else SEED.parse(seed)
    is_simulated = isinstance(source, str | os.PathLike) and names_a_scenario(os.fspath(source))
    series = read_prices(source, **options | ({"seed": seed} if is_simulated else {}))
    search = Search(_targets(series), len(series.steps), QUICK if quick else FULL, seed, progress)
    complete = True
    try:
        with open_pool(workers, scheduler, executor) as pool:
            search.run(pool)
    except KeyboardInterrupt:
        if not search.finish_early():
            raise
        complete = False
    result = _assess_fit(series, search, complete, path, options)
    if path:
        with replacing(path) as file:
            file.write(scenario_toml(result.scenario).encode())
    return result


def _new_scenario_file(path: Path) -> Path:
    """Check that the scenario can be written there, before any time is spent on the search."""
    if path.suffix.lower() != ".toml":
        raise InputError(f"{option('out')} takes a file ending in .toml; got {path}.")
    if os.path.lexists(path):
        raise InputError(f"{path} already exists. Choose another name, or delete it.")
    if not os.access(path.parent, os.W_OK) or not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent} to write in. Make it first.")
    return path


def _targets(series: SourceSeries) -> Targets:
    """Measure the series, or say why the market cannot be fitted to it."""
    returns, name = series.steps, series.name
    if series.is_dated and series.spacing != "daily" and len(returns):
        raise InputError(
            f"{name} is not daily: its rows are {series.spacing}. The market is fitted to one "
            "closing price a day, so give it those."
        )
    if reason := reason_too_short(returns, _LEAST_RETURNS):
        raise InputError(f"{name} cannot be fitted: {reason}. It takes two years of daily prices.")
    size, targets = 100 * np.abs(returns).mean(), targets_of(returns)
    if not (_MEAN_MOVE_RANGE[0] <= size <= _MEAN_MOVE_RANGE[1] and (targets.errors > 0).all()):
        raise InputError(
            f"{name} cannot be fitted: it moves {size:.2g}% a day, on {np.mean(returns != 0):.0%} "
            f"of its days. The market moves on most days, "
            f"by {_MEAN_MOVE_RANGE[0]}% to {_MEAN_MOVE_RANGE[1]:g}%."
        )
    return targets


def _assess_fit(
    series: SourceSeries, search: Search, complete: bool, out: Path | None, options: dict[str, Any]
) -> Calibration:
    """Build the result: the fitted scenario, and its checks compared with the data."""
    targets, model = search.targets, search.checked_statistics()
    rows = np.column_stack([targets.values, targets.low, targets.high, model]).tolist()
    fitted = [
        FittedMoment(name, data, low, high, value, low <= value <= high)
        for name, (data, low, high, value) in zip(NAMES, rows, strict=True)
    ]
    inside = sum(each.inside for each in fitted[:LEVERAGE])
    year = series.rows_a_year if math.isfinite(series.rows_a_year) else TRADING_DAYS
    changes = fitted_parameters.settings_at(search.position, search.scale)
    if round(year) != TRADING_DAYS:
        changes["days_a_year"] = round(year)
    about = f"Fitted to {series.name[:200]}, {series.label(0)} to {series.label(-1)}"
    scenario = fitted_parameters.default_market().replace(
        **changes,
        description=f"{about}: {inside} of nine moments match",
        about="",  # the default market's card does not describe the fitted one
        days=len(series.values),
        cash=float(f"{1e6 * np.clip(series.values[-1], 1e-12, 1e12):.4g}"),
    )
    warnings = list(series.warnings)
    if not series.is_dated and not series.run:
        warnings.append(f"{series.name} has no dates, so each row was taken for a day.")
    if not complete:
        warnings.append(
            f"stopped after {counted(len(search.trials), 'trial')}; this is the best so far."
        )
    return Calibration(
        series=series,
        scenario=Scenario.from_dict(scenario.to_dict(), out.stem if out else "fitted"),
        seed=search.seed,
        moments=fitted[:LEVERAGE],
        inside=inside,
        leverage=fitted[LEVERAGE],
        verdict=judge(targets, len(series.steps), model, search.preset_statistics, search.run_days),
        growth=_growth(series.steps, year),
        parameters=_parameter_intervals(search),
        lacks=_growth_and_skew(series.steps, search.checks, year),
        trials=len(search.trials),
        checks=len(search.checks),
        complete=complete,
        out=out,
        warnings=warnings,
        changes=changes,
        sample=search.checks[0],
        reading={key: value for key, value in options.items() if key not in _FOR_SIMULATING},
    )


def _growth(returns: Floats, year: float) -> Growth:
    """Measure the growth over a `year` of so many returns. Its error is volatility / √years."""
    error = year * float(returns.std(ddof=1)) / math.sqrt(len(returns))
    return Growth(math.expm1(year * returns.mean()), error)


def _growth_and_skew(
    returns: Floats, checks: list[Floats], year: float
) -> dict[str, dict[str, float]]:
    """Measure, in the data and in the model, two features that the fit does not aim at."""
    growth, skew = {}, {}
    for name, runs in (("data", [returns]), ("model", checks)):
        growth[name] = _growth(np.concatenate(runs), year).value
        skew[name] = float(np.median([moments(each).skew for each in runs]))
    return {"growth": growth, "skew": skew}


def _parameter_intervals(search: Search) -> list[FittedParameter]:
    """Refit to resampled data, to see how tightly each parameter is pinned down."""
    best = fitted_parameters.values_at(search.position, search.scale)
    refits = search.refits(_REFITS)
    table = [list(fitted_parameters.values_at(*refit).values()) for refit in refits]
    lows, highs = np.quantile(table, [0.05, 0.95], axis=0).tolist()
    return [
        FittedParameter(name, value, min(low, value), max(high, value))
        for (name, value), low, high in zip(best.items(), lows, highs, strict=True)
    ]
