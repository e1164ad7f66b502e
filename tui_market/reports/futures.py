"""The report of `fis --replicates`: rebalancing against holding, over many simulated futures."""

import math
from collections.abc import Callable
from pathlib import Path
from statistics import NormalDist

import numpy as np

from market_core.backtesting.comparison import Comparison
from market_core.backtesting.futures import Futures, Spread
from market_core.presentation.chart import Chart, Ink, Mark, Series
from tui_market.reports.output import Report, print_json, save_plot, warn
from tui_market.wording import counted, fixed, number, percent

_LEAST_FOR_A_MARGIN = 20
# For each row of the table: the attribute of `Outcomes`, and how to write it.
_FIGURES: dict[str, tuple[str, Callable[[float], str]]] = {
    "final value": ("final_value", number),
    "worst drawdown": ("max_drawdown", percent),
    "Sharpe": ("sharpe", fixed),
    "Sortino": ("sortino", fixed),
    "commissions": ("commissions", lambda each: fixed(each, 0)),
}


def report_futures(result: Comparison, futures: Futures, as_json: bool, plot: Path | None) -> None:
    warn(result.warnings)
    days, charts = result.calendar.dates, _charts(futures)
    title = f"{counted(futures.count, 'future')} of {', '.join(result.assets)}, {days:,} days each"
    if as_json:
        print_json(result.to_dict())
    else:
        band = result.friction if isinstance(result.friction, str) else percent(result.friction)
        rule = f"friction {band}" if result.rebalance == "band" else result.rebalance
        terms = f"capital {number(result.capital)}, {rule}, growth {percent(futures.growth)} a year"
        report = Report(title, f"{terms}, seed {futures.seed}")
        report.heading(
            f"After costs, rebalancing beat holding in {futures.fis_wins:,} of {futures.count:,}: "
            f"{_win_rate(futures)}"
        )
        ratio = _cells(futures.ratio, lambda each: percent(each - 1, signed=True))
        report.paragraph(f"Its median lead was {ratio[0]}; in nine futures of ten, {ratio[1]}.")
        report.charts(charts, height=9)
        rows = [
            [
                name,
                *_cells(getattr(futures.fis, key), form),
                *_cells(getattr(futures.hold, key), form),
            ]
            for name, (key, form) in _FIGURES.items()
        ]
        report.heading("The median future, and nine in ten")
        report.table(["", "rebalanced", "", "held", ""], rows)
        report.paragraph(_assumptions(futures), "dim")
    save_plot(plot, title, charts)


def _assumptions(futures: Futures) -> str:
    """Say what growth was added to the markets' own moves, and how long a year is."""
    year = f"A year has {counted(futures.days_a_year, 'day')}."
    growth = f"{percent(futures.growth)} a year"
    if not futures.growth_error:
        return (
            f"Every future assumes the same growth, {growth}. Real growth is not known in "
            f"advance: --growth-error allows for that. {year}"
        )
    reach = NormalDist().inv_cdf(0.95) * futures.growth_error
    with np.errstate(over="ignore"):
        low, high = np.expm1(math.log1p(futures.growth) + np.array([-reach, reach]))
    return (
        f"Each future drew one growth for all its assets, around {growth} with a standard error "
        f"of {fixed(100 * futures.growth_error, 1)} points of log growth: nine draws in ten lie "
        f"from {percent(low)} to {percent(high)}. {year}"
    )


def _win_rate(futures: Futures) -> str:
    """Write the share of wins, with its 95% margin of error if there are enough futures."""
    rate = futures.win_rate
    if futures.count < _LEAST_FOR_A_MARGIN:
        return percent(rate, 0)
    margin = 1.96 * np.sqrt(rate * (1 - rate) / futures.count)
    return f"{percent(rate, 0)} ± {percent(margin, 0)}"


def _cells(spread: Spread, form: Callable[[float], str]) -> list[str]:
    """Write a figure's median, and the range that holds nine futures in ten."""
    return [form(spread.median), f"{form(spread.low)} to {form(spread.high)}"]


def _charts(futures: Futures) -> list[Chart]:
    """Chart the histogram of rebalancing's lead, and how often each drawdown is exceeded."""
    # Leads that differ only by round-off could not be split into bins.
    counts, edges = np.histogram(np.round(100 * (futures.ratio.values - 1), 9), 40)
    leads = Series((edges[:-1] + edges[1:]) / 2, counts.astype(float), style="bars")
    shares = 100 * np.arange(futures.count, 0, -1) / futures.count
    falls = [
        Series(
            100 * np.sort(futures.hold.max_drawdown.values), shares, "held", Ink.SECOND, "dotted"
        ),
        Series(100 * np.sort(futures.fis.max_drawdown.values), shares, "rebalanced"),
    ]
    level = [Mark(0, "▼")] if edges[0] < 0 < edges[-1] else []
    return [
        Chart("Rebalancing's lead over holding", [leads], "per cent", "futures", marks=level),
        Chart("Futures with a deeper fall, in %", falls, "drawdown, per cent"),
    ]
