"""The report of `fis`."""

from collections.abc import Callable
from pathlib import Path

from market_core.base.chart import Chart, Ink, Series
from market_core.rebalancing.backtest import Outcome
from market_core.rebalancing.comparison import Comparison
from market_core.stats.moments import Moments
from tui_market.reports.output import Report, print_json, save_plot, warn
from tui_market.reports.reading import skipped_rows, time_axis
from tui_market.wording import MISSING, counted, fixed, percent


def _skew(shape: Moments) -> str:
    return fixed(shape.skew) + ("*" if shape.skew_significant else " ")


def _kurtosis(shape: Moments) -> str:
    return fixed(shape.kurtosis) + ("*" if shape.kurtosis_significant else " ")


_FIGURES: dict[str, Callable[[Outcome], str]] = {
    "final value": lambda each: fixed(each.final_value),
    "growth a year": lambda each: percent(each.annual_growth),
    "volatility a year": lambda each: percent(each.volatility),
    "largest drawdown": lambda each: percent(each.max_drawdown),
    "skew": lambda each: _skew(each.returns),
    "excess kurtosis": lambda each: _kurtosis(each.returns),
    "trades": lambda each: f"{each.trades:,}" if each.trades else MISSING,
    "commissions": lambda each: fixed(each.commissions) if each.trades else MISSING,
}


def report_comparison(result: Comparison, as_json: bool, plot: Path | None) -> None:
    warn(result.warnings)
    closes, charts = result.closes, _charts(result)
    span = f"{closes.label(0)} to {closes.label(-1)}"
    title = f"Rebalancing {counted(len(result.assets), 'asset')}, {span}"
    if as_json:
        print_json(result.to_dict())
    else:
        terms = f"capital {fixed(result.capital)}, friction {_band(result.friction)}"
        report = Report(title, f"{terms}, break-even friction {percent(result.min_friction, 2)}")
        _what_was_read(report, result)
        report.charts(charts, height=8)
        _assets(report, result)
        _frictions(report, result)
        _verdict(report, result)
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
    lead = Series(days, 100 * (result.fis.values / result.hold.values - 1), ink=Ink.THIRD)
    label, dated = time_axis(result.closes), result.closes.is_dated
    return [
        Chart("Value", lines[::-1], label, log_y=True, dated=dated, wide=True),
        Chart(
            "Rebalancing's lead over holding, in percent",
            [lead],
            label,
            dated=dated,
            rules=[0],
            wide=True,
        ),
    ]


def _what_was_read(report: Report, result: Comparison) -> None:
    report.heading(f"{counted(result.calendar.dates, 'common date')}, {result.closes.spacing}")
    rows = [
        [
            name,
            each.column,
            f"{len(each.values):,}",
            each.label(0),
            each.label(-1),
            f"{result.calendar.dropped[name]:,}",
            skipped_rows(each),
        ]
        for name, each in ((name, asset.series) for name, asset in result.assets.items())
    ]
    report.table(
        ["asset", "column", "rows", "from", "to", "dropped", "skipped"], rows, words=(0, 1, 3, 4, 6)
    )
    notes = dict.fromkeys(note for asset in result.assets.values() for note in asset.series.notes)
    if notes:
        report.paragraph(f"Read as: {'; '.join(notes)}.", "dim")
    report.paragraph(f"Kept: {result.calendar.rule}.", "dim")


def _assets(report: Report, result: Comparison) -> None:
    report.heading("Each asset's log returns")
    rows = [
        [
            name,
            percent(each.weight),
            percent(each.returns.mean, 3),
            percent(each.returns.std, 2),
            _skew(each.returns),
            _kurtosis(each.returns),
        ]
        for name, each in result.assets.items()
    ]
    report.table(
        ["asset", "weight", "mean", "deviation", "skew ", "kurtosis "],
        [*rows, ["cash", percent(result.cash_weight)]],
    )
    report.paragraph("* beyond two standard errors, the usual √(6/n) and √(24/n).", "dim")


def _frictions(report: Report, result: Comparison) -> None:
    report.heading("How wide a band?")
    rows = [
        [
            ("▸ " if each.friction == result.friction else "  ") + _band(each.friction),
            fixed(each.final_value),
            percent(each.final_value / result.hold.final_value - 1, signed=True),
            percent(each.max_drawdown),
            f"{each.trades:,}",
            fixed(each.commissions),
        ]
        for each in result.frictions
    ]
    report.table(
        ["friction", "final value", "over holding", "drawdown", "trades", "commissions"], rows
    )
    report.paragraph(
        "The best row is best in hindsight; only break-even can be known in advance.", "dim"
    )


def _verdict(report: Report, result: Comparison) -> None:
    lead = result.fis.final_value / result.hold.final_value - 1
    verb = (
        "level with"
        if abs(lead) < 5e-5
        else f"{percent(abs(lead), 2)} {'ahead of' if lead > 0 else 'behind'}"
    )
    report.heading(f"After costs, rebalancing ended {verb} holding")
    outcomes = _outcomes(result)
    rows = [[name, *map(figure, outcomes.values())] for name, figure in _FIGURES.items()]
    report.table(
        ["", *outcomes],
        [*rows, ["days ahead", f"{result.days_ahead:,}", f"{result.days_behind:,}"]],
    )
