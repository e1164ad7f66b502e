"""Words for how an investment did."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from market_core.backtesting.backtest import Outcome
from market_core.prices.series import PriceSeries
from market_core.stats.performance import Performance
from tui_market.wording import fixed, percent

if TYPE_CHECKING:
    from market_core.backtesting.contest import Standing


def worst_fall(figures: Performance | Outcome, series: PriceSeries) -> str:
    """Describe the largest drawdown: how deep it was, when, and whether it was regained."""
    if figures.drawdown_start is None:
        return "none"
    start, bottom, end = (
        _moment(each, series)
        for each in (figures.drawdown_start, figures.drawdown_bottom, figures.drawdown_end)
    )
    recovery = f"regained {end}" if end else "not regained"
    return f"{percent(figures.max_drawdown)}, {start} to {bottom}, {recovery}"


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
        moments = (f"{name}, {_moment(when, series)}" for name, when in ends.items())
        figures.append(("money ran out", "; ".join(moments)))
    return figures


def _moment(when: str | int | None, series: PriceSeries) -> str | None:
    return f"{series.row_name} {when:,}" if isinstance(when, int) else when
