"""Words that the reports of backtests share: cash flows, and the rows that were left out."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from market_core.backtesting.backtest import Outcome
from market_core.backtesting.calendar import Calendar
from market_core.presentation.wording import fixed, percent
from market_core.prices.series import PriceSeries
from market_core.sources.summary import moment_name, skipped_rows

if TYPE_CHECKING:
    from market_core.backtesting.contest import Standing


def cash_flow_terms(deposit: float, interest: float) -> list[str]:
    """Name the deposits and the interest of a backtest, if it has any."""
    kind = "depositing" if deposit > 0 else "withdrawing"
    terms = [f"{kind} {fixed(abs(deposit))} a month"] if deposit else []
    return [*terms, f"interest {percent(interest, 2)}"] if interest else terms


def cash_flow_figures(
    outcomes: Mapping[str, "Outcome | Standing"], series: PriceSeries
) -> list[tuple[str, str]]:
    """Say how much was paid in or taken out, and when the money ran out."""
    figures = []
    ends = {name: each.ran_out for name, each in outcomes.items() if each.ran_out is not None}
    if total := max((each.deposited for each in outcomes.values()), key=abs):
        amount = f"{'up to ' if ends else ''}{fixed(abs(total))}"
        note = "growth, ratios and falls leave this out"
        figures.append(("paid in" if total > 0 else "taken out", f"{amount}; {note}"))
    if ends:
        moments = (f"{name}, {moment_name(when, series)}" for name, when in ends.items())
        figures.append(("money ran out", "; ".join(moments)))
    return figures


def what_was_left_out(
    assets: Mapping[str, PriceSeries], calendar: Calendar
) -> list[tuple[str, str]]:
    """Say how a backtest's files were read, and which rows and dates were not used."""
    notes = dict.fromkeys(note for each in assets.values() for note in each.notes)
    figures = [("read as", "; ".join(notes))] if notes else []
    figures += [
        ("skipped", f"{name}, {skipped_rows(each)}")
        for name, each in assets.items()
        if each.skipped
    ]
    if dropped := [f"{name} {count:,}" for name, count in calendar.dropped.items() if count]:
        figures += [("kept", calendar.rule), ("dates dropped", ", ".join(dropped))]
    return figures
