"""A walk-forward test, the thesis's blind experiment: forecast from the past alone, then score."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError
from market_core.base.option_names import option
from market_core.base.results import Progress, Result
from market_core.bubbles.clock import date_writer
from market_core.bubbles.curve import Window
from market_core.parallel.threads import in_threads
from market_core.prices.series import PriceSeries
from market_core.scenario.parameters import Parameter

_LEAST_HISTORY = 60
_LEAST_FOR_KS = 5
_PARAMETERS = (
    Parameter("step", 7.0, "Days between fits", low=1e-4, high=1e6),
    Parameter("window", 730.0, "The most days of the past that a fit sees", low=1e-4, high=1e7),
    Parameter("horizon", 60.0, "Days ahead that an alarm covers", low=1e-4, high=1e6),
    Parameter(
        "crash",
        0.1,
        "The fall, from the day of the forecast, that is a crash",
        low=0.001,
        high=0.999,
    ),
)


@dataclass(frozen=True)
class WalkForwardSettings(Result):
    """How the forecasts are made and scored. `_PARAMETERS` describes each field."""

    step: float
    window: float
    horizon: float
    crash: float


@dataclass(frozen=True)
class Forecast(Result):
    """One fit to the prices up to a date, and whether a crash followed."""

    row: int = field(repr=False)
    day: float
    date: str | None
    days_ahead: float
    tc_date: str | None
    is_bubble: bool
    imminent: bool
    """Whether t_c is within the horizon: the thesis's alarm, which asks nothing else of the fit."""
    alarm: bool
    """Both of the above."""
    crashed: bool | None
    """None while the horizon runs past the data."""


@dataclass(frozen=True)
class Score(Result):
    """How well one rule for raising alarms did."""

    alarms: int
    hits: int
    false_alarms: int
    hit_rate: float
    ks_statistic: float
    ks_p: float
    """The Kolmogorov-Smirnov test of the returns that follow an alarm, against all others."""


@dataclass(frozen=True)
class WalkForward(Result):
    """All the forecasts, scored by this product's rule for alarms and by the thesis's."""

    trial: WalkForwardSettings
    scored: int
    base_rate: float
    """The share of all scored forecasts that a crash followed."""
    score: Score = field(repr=False)
    thesis_rule: Score
    forecasts: list[Forecast]

    def to_dict(self) -> dict[str, Any]:
        return self.score.to_dict() | super().to_dict()


def walk_forward_settings(wanted: bool, **given: float | None) -> WalkForwardSettings | None:
    """Check the settings and fill in defaults. Return None if no test is wanted."""
    chosen = {name: value for name, value in given.items() if value is not None}
    if wanted:
        values = [each.parse(chosen.get(each.name, each.default)) for each in _PARAMETERS]
        return WalkForwardSettings(*values)
    if chosen:
        name = next(iter(chosen))
        raise InputError(
            f"{option(name)} belongs to the walk-forward test. Add {option('walk_forward', True)}."
        )
    return None


def blind_experiment(
    series: PriceSeries,
    form: str,
    omega: float | None,
    trial: WalkForwardSettings,
    progress: Progress | None,
) -> WalkForward:
    """Refit at each step on past prices only, and score the alarms against what followed."""
    days, prices, date_at = series.days, series.values, date_writer(series)

    def forecast(window: tuple[int, int]) -> Forecast:
        first, row = window
        curve = Window(days[first : row + 1], prices[first : row + 1], form, omega).best_curve()
        future = prices[row : np.searchsorted(days, days[row] + trial.horizon, "right")]
        is_known = days[row] + trial.horizon <= days[-1]
        imminent = curve.days_ahead <= trial.horizon
        return Forecast(
            row=row,
            day=float(days[row]),
            date=date_at(days[row]),
            days_ahead=curve.days_ahead,
            tc_date=date_at(days[row] + curve.days_ahead),
            is_bubble=curve.is_bubble,
            imminent=imminent,
            alarm=imminent and curve.is_bubble,
            crashed=bool(future.min() <= (1 - trial.crash) * prices[row]) if is_known else None,
        )

    forecasts = in_threads(forecast, _windows(days, trial), progress)
    outcomes = [each.crashed for each in forecasts if each.crashed is not None]
    return WalkForward(
        trial=trial,
        scored=len(outcomes),
        base_rate=sum(outcomes) / len(outcomes) if outcomes else math.nan,
        score=_score(prices, forecasts, np.array([each.alarm for each in forecasts])),
        thesis_rule=_score(prices, forecasts, np.array([each.imminent for each in forecasts])),
        forecasts=forecasts,
    )


def _windows(days: Floats, trial: WalkForwardSettings) -> list[tuple[int, int]]:
    """Return the first and last row of each fit.

    Steps are counted from the start of the series, so later data never move an earlier forecast.
    """
    rows = np.arange(len(days))
    firsts = np.searchsorted(days, days - trial.window)
    usable = rows[rows - firsts + 1 >= _LEAST_HISTORY]
    if not len(usable):
        raise InputError(
            f"Too few points: each forecast needs {_LEAST_HISTORY} past prices within its window "
            f"of {trial.window:g} days. Give more data, or a longer {option('window')}."
        )
    steps = (days[usable] - days[usable[0]] + 1e-9) // trial.step
    return [(int(firsts[row]), int(row)) for row in usable[np.diff(steps, prepend=-1) > 0]]


def _score(prices: Floats, forecasts: list[Forecast], alarmed: Array) -> Score:
    """Count the hits among the alarms, and compare the returns after alarms with the rest."""
    from scipy.stats import ks_2samp

    outcomes = [
        each.crashed
        for each, alarm in zip(forecasts, alarmed, strict=True)
        if alarm and each.crashed is not None
    ]
    rows = [each.row for each in forecasts]
    returns = np.diff(np.log(prices))[rows[0] :]
    warned = np.repeat(alarmed, np.diff([*rows, len(prices) - 1]))
    statistic = p = math.nan
    if _LEAST_FOR_KS <= warned.sum() <= len(warned) - _LEAST_FOR_KS:
        statistic, p = map(float, ks_2samp(returns[warned], returns[~warned], method="asymp")[:2])
    hits, count = sum(outcomes), len(outcomes)
    return Score(count, hits, count - hits, hits / count if count else math.nan, statistic, p)
