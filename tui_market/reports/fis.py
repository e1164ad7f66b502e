"""The report of `fis`: the fixed investment strategy's backtest, beside buy-and-hold."""

from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

from market_core.backtesting.alternatives import CalendarOutcome, FrictionOutcome
from market_core.backtesting.backtest import Outcome
from market_core.backtesting.comparison import Comparison
from market_core.backtesting.wording import cash_flow_figures, cash_flow_terms, what_was_left_out
from market_core.presentation.chart import Chart, Ink, Series
from market_core.presentation.wording import counted, fixed, percent
from market_core.sources.summary import time_axis, worst_fall
from market_core.stats.moments import Moments
from tui_market.reports.output import print_json, save_plot, warn
from tui_market.reports.report import Report

_MOST_ASSETS = 10


def _skew(shape: Moments) -> str:
    """Write the skew, starred if it is significant."""
    return fixed(shape.skew) + ("*" if shape.skew_significant else " ")


def _kurtosis(shape: Moments) -> str:
    """Write the excess kurtosis, starred if it is significant."""
    return fixed(shape.kurtosis) + ("*" if shape.kurtosis_significant else " ")


def report_comparison(result: Comparison, as_json: bool, plot: Path | None) -> None:
    warn(result.warnings)
    closes, charts = result.closes, _charts(result)
    span = f"{closes.label(0)} to {closes.label(-1)}"
    title = f"Rebalancing {counted(len(result.assets), 'asset')}, {span}"
    if as_json:
        print_json(result.to_dict())
    else:
        rule = (
            f"friction {_band(result.friction)}" if result.rebalance == "band" else result.rebalance
        )
        terms = f"capital {fixed(result.capital)}, {rule}, risk-free {percent(result.risk_free)}"
        report = Report(
            title, ", ".join([terms, *cash_flow_terms(result.deposit, result.interest)])
        )
        _verdict(report, result)
        report.charts([replace(chart, wide=False) for chart in charts], height=6)
        _other_rules(report, result)
        _assets(report, result)
    save_plot(plot, title, charts)


def _outcomes(result: Comparison) -> dict[str, Outcome]:
    named = {"rebalanced": result.fis, "held": result.hold}
    return named | ({"benchmark": result.benchmark} if result.benchmark else {})


def _band(friction: float | str) -> str:
    return friction if isinstance(friction, str) else f"{100 * friction:.4g}%"


def _charts(result: Comparison) -> list[Chart]:
    days, inks = result.closes.days, (Ink.FIRST, Ink.SECOND, Ink.MUTED)
    lines = [
        Series(days, each.values, name, ink)
        for (name, each), ink in zip(_outcomes(result).items(), inks, strict=False)
    ]
    lead = Series(days[: len(result.lead)], 100 * result.lead, ink=Ink.THIRD)
    is_positive = all(each.ran_out is None for each in _outcomes(result).values())
    label, dated = time_axis(result.closes), result.closes.is_dated
    return [
        Chart("Value", lines[::-1], label, log_y=is_positive, dated=dated, wide=True),
        Chart(
            "Time-weighted lead, in percent" if result.deposit else "Lead over holding, in percent",
            [lead],
            label,
            dated=dated,
            rules=[0],
            wide=True,
        ),
    ]


def _lead(rule: FrictionOutcome | CalendarOutcome, hold: Outcome) -> str:
    """How far a rule ended above holding or, if either's money ran out, whether its own did."""
    if not rule.money_lasted:
        return "ran out"
    if hold.ran_out is not None:
        return "lasted"
    return percent(rule.final_value / hold.final_value - 1, signed=True)


def _headline(result: Comparison) -> str:
    match result.fis.ran_out is not None, result.hold.ran_out is not None:
        case True, True:
            return "The money ran out, whether rebalanced or held"
        case True, False:
            return "The money ran out when rebalanced, and lasted when held"
        case False, True:
            return "The money lasted when rebalanced, and ran out when held"
    lead = result.fis.final_value / result.hold.final_value - 1
    if abs(lead) < 5e-5:  # it would print as 0.00%
        verb = "level with"
    else:
        verb = f"{percent(abs(lead), 2)} {'ahead of' if lead > 0 else 'behind'}"
    return f"After costs, rebalancing ended {verb} holding"


def _verdict(report: Report, result: Comparison) -> None:
    """Print which way to invest ended ahead, and the performance of each."""
    report.heading(_headline(result))
    outcomes = _outcomes(result)
    report.table(
        ["", "final", "growth", "volatility", "Sharpe", "Sortino", "skew ", "kurtosis "],
        [
            [
                name,
                fixed(each.final_value, 0 if each.final_value >= 1e5 else 2),
                percent(each.annual_growth),
                percent(each.volatility),
                fixed(each.sharpe),
                fixed(each.sortino),
                _skew(each.returns),
                _kurtosis(each.returns),
            ]
            for name, each in outcomes.items()
        ],
    )
    falls = [
        (f"drawdown, {name}", worst_fall(each, result.closes)) for name, each in outcomes.items()
    ]
    trades = (
        f"{result.fis.trades:,}, costing {fixed(result.fis.commissions)}; "
        f"dates ahead {result.days_ahead:,}, behind {result.days_behind:,}"
    )
    report.figures([*falls, ("trades", trades), *cash_flow_figures(outcomes, result.closes)])


def _other_rules(report: Report, result: Comparison) -> None:
    """Print the other bands beside the calendar rules, with the chosen rule marked."""

    def cells(name: str, is_chosen: bool, each: FrictionOutcome | CalendarOutcome) -> list[str]:
        return [
            ("▸ " if is_chosen else "  ") + name,
            _lead(each, result.hold),
            percent(each.max_drawdown),
            f"{each.trades:,}",
        ]

    chosen = result.friction if result.rebalance == "band" else result.rebalance
    bands = [
        cells(_band(each.friction), each.friction == chosen, each) for each in result.frictions
    ]
    calendars = [cells(each.rebalance, each.rebalance == chosen, each) for each in result.calendars]
    figures = ["lead", "fall", "trades"]
    header = ["  band", *figures]
    if calendars:
        header += ["  calendar", *figures]
    report.heading("Each rule's lead over holding, and worst fall: best is only hindsight")
    report.table(
        header,
        [[*band, *calendar] for band, calendar in zip_longest(bands, calendars, fillvalue=())],
        words=(0, 4),
    )
    if result.min_friction:
        least = percent(result.min_friction, 2)
        report.paragraph(f"Break-even friction, which can be known in advance, is {least}.", "dim")


def _assets(report: Report, result: Comparison) -> None:
    """Print each asset's weight, and the moments of its returns."""
    dates = f"{counted(result.calendar.dates, 'common date')}, {result.closes.spacing}"
    report.heading(f"Log returns on {dates}; {percent(result.cash_weight)} is in cash")
    rows = [
        [
            name,
            each.series.column,
            percent(each.weight),
            percent(each.returns.mean, 3),
            percent(each.returns.std, 2),
            _skew(each.returns),
            _kurtosis(each.returns),
        ]
        for name, each in result.assets.items()
    ]
    header = ["asset", "column", "weight", "mean", "deviation", "skew ", "kurtosis "]
    report.table(header, rows[:_MOST_ASSETS], words=(0, 1))
    more = f"--json has all {len(rows):,} assets. " if len(rows) > _MOST_ASSETS else ""
    report.paragraph(f"{more}* beyond two standard errors. Kurtosis is excess.", "dim")
    series = {name: asset.series for name, asset in result.assets.items()}
    report.figures(what_was_left_out(series, result.calendar))
