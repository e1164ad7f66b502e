"""The report of `backtest`: whether any strategy beat holding, and a ranking of them all."""

from pathlib import Path

import numpy as np

from market_core.backtesting.contest import Contest, Standing
from market_core.backtesting.wording import cash_flow_figures, cash_flow_terms, what_was_left_out
from market_core.presentation.chart import Chart, Ink, Series
from market_core.presentation.wording import counted, fixed, percent
from market_core.sources.summary import time_axis
from tui_market.reports.output import print_json, save_plot, warn
from tui_market.reports.report import Report

_MOST_ROWS = 5
_MOST_NAMES = 3
_INKS = (Ink.FIRST, Ink.SECOND, Ink.THIRD)


def report_contest(result: Contest, as_json: bool, plot: Path | None) -> None:
    warn(result.warnings)
    chart = _chart(result)
    if as_json:
        print_json(result.to_dict())
    else:
        report = Report(_verdict(result), f"{_subject(result)}; {_terms(result)}")
        _ranking(report, result)
        shown = {each.name: each for each in result.strategies[:_MOST_ROWS]}
        report.figures(
            [
                *cash_flow_figures(shown | {"holding": result.hold}, result.closes),
                *what_was_left_out(result.assets, result.calendar),
            ]
        )
        report.charts([chart], height=5)
    save_plot(plot, f"Backtest on {_subject(result)}", [chart])


def _verdict(result: Contest) -> str:
    """Answer whether any strategy beat holding by more than chance."""
    best, tried = result.strategies[0], len(result.strategies)
    allowing = f", allowing for {tried:,} tries" if tried > 1 else ""
    if result.winners:
        count = len(result.winners)
        winners = " and ".join(result.winners) if count <= 2 else f"{count:,} strategies"
        return f"{winners} beat holding by more than chance{allowing}."
    if best.merit > result.hold.merit:
        return f"{best.name} ended ahead, but this history cannot tell it from chance{allowing}."
    if tried == 1:
        return f"{best.name} did not beat holding."
    subject = "Neither strategy" if tried == 2 else f"None of the {tried:,} strategies"
    return f"{subject} beat holding."


def _subject(result: Contest) -> str:
    closes, names = result.closes, list(result.assets)
    assets = ", ".join(names) if len(names) <= _MOST_NAMES else counted(len(names), "asset")
    run = getattr(closes, "run", None)
    seed = f" (seed {run.seed})" if run else ""
    return f"{assets}{seed}, {closes.label(0)} to {closes.label(-1)}"


def _terms(result: Contest) -> str:
    terms = [f"capital {fixed(result.capital)}", *cash_flow_terms(result.deposit, result.interest)]
    if result.risk_free:
        terms.append(f"risk-free {percent(result.risk_free)}")
    if result.delay:
        terms.append(f"trades {counted(result.delay, 'row')} late")
    return ", ".join(terms)


def _ranking(report: Report, result: Contest) -> None:
    """Print the best strategies, with holding in its place among them."""
    shown = result.strategies[:_MOST_ROWS]
    rows = [_cells(each, each.name, fixed(each.luck, 4)) for each in shown]
    place = sum(each.merit > result.hold.merit for each in shown)
    rows.insert(place, _cells(result.hold, "(holding)", ""))
    hidden = len(result.strategies) - len(shown)
    report.heading("After costs, best first" + (f"; --json has {hidden:,} more" if hidden else ""))
    header = ["", "final value", "growth", "Sharpe", "worst fall", "trades", "costs", "luck"]
    report.table(header, rows)
    report.paragraph(
        "Growth is for a year. Luck is how often chance does as well; "
        f"a winner's is under {result.luck_needed:.2g}.",
        "dim",
    )


def _cells(standing: Standing, name: str, luck: str) -> list[str]:
    value = standing.final_value
    return [
        name,
        fixed(value, 0 if value >= 1e4 else 2) if standing.ran_out is None else "ran out",
        percent(standing.growth),
        fixed(standing.sharpe),
        percent(standing.max_drawdown),
        f"{standing.trades:,}",
        fixed(standing.commissions),
        luck,
    ]


def _chart(result: Contest) -> Chart:
    """The value of holding and of the best strategies, over time."""
    closes = result.closes
    lines = [Series(closes.days, result.hold.values, "holding", Ink.MUTED)]
    best = zip(result.strategies, _INKS, strict=False)
    lines += [Series(closes.days, each.values, each.name, ink) for each, ink in best][::-1]
    title = "Value" if len(result.strategies) <= len(_INKS) else "Value of the best three"
    is_positive = all(np.min(each.y) > 0 for each in lines)
    return Chart(
        title, lines, time_axis(closes), log_y=is_positive, dated=closes.is_dated, wide=True
    )
