"""The report of `backtest`: whether any strategy beat holding, and a ranking of them all."""

import numpy as np

from market_core.backtesting.contest_result import Contest, Standing
from market_core.backtesting.reports.futures import describe_futures, plot_futures
from market_core.backtesting.reports.wording import (
    SHARPE_TERM,
    assets_and_dates,
    cash_flow_figures,
    costs_in_words,
    money,
    terms_of,
    what_was_left_out,
)
from market_core.presentation.chart import Chart, Ink, Plot, Series
from market_core.presentation.summary import Summary
from market_core.presentation.wording import fixed, percent
from market_core.sources.summary import time_axis
from market_core.trading.luck import SIGNIFICANCE

_MOST_ROWS = 5
_INKS = (Ink.FIRST, Ink.SECOND, Ink.THIRD)


def describe_contest(result: Contest, full: bool) -> Summary:
    if result.tried:
        return describe_futures(result, result.tried, full)
    summary = Summary(_answer(result), f"{assets_and_dates(result)}; {terms_of(result)}")
    summary.charts([_chart(result)], height=7)
    shown = result.strategies if full else result.strategies[:_MOST_ROWS]
    _add_ranking(summary, result, shown)
    everyone = {each.name: each for each in shown} | {"holding": result.hold}
    summary.figures(
        [
            *cash_flow_figures(everyone, result.closes),
            *what_was_left_out(result.assets, result.calendar),
        ]
    )
    if hidden := len(result.strategies) - len(shown):
        summary.point_to_full(f"the other {hidden:,}")
    return summary


def plot_contest(result: Contest) -> Plot:
    if result.tried:
        return plot_futures(result, result.tried)
    return Plot(f"Backtest on {assets_and_dates(result)}", [_chart(result)])


def _answer(result: Contest) -> str:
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


def _add_ranking(summary: Summary, result: Contest, shown: list[Standing]) -> None:
    """Add these strategies, with holding in its place among them."""
    rows = [_cells(each, each.name, fixed(each.luck, 4)) for each in shown]
    place = sum(each.merit > result.hold.merit for each in shown)
    rows.insert(place, _cells(result.hold, "(holding)", ""))
    has_costs = any(each.commissions for each in (*result.strategies, result.hold))
    summary.heading(f"Ranked by final value, {costs_in_words(has_costs)}")
    header = ["", "final value", "growth", "Sharpe", "worst fall", "trades", "costs", "luck"]
    summary.table(header, rows)
    tries = len(result.strategies)
    shared = f", which is {SIGNIFICANCE} shared among {tries:,} tries" if tries > 1 else ""
    summary.note(
        f"Holding buys stock with everything, and keeps it. Growth is yearly. {SHARPE_TERM} "
        "Luck is the chance that a useless rule would do at least as well against holding. A win "
        f"counts if that is under {result.luck_needed:.2g}{shared}."
    )


def _cells(standing: Standing, name: str, luck: str) -> list[str]:
    return [
        name,
        money(standing.final_value) if standing.ran_out is None else "ran out",
        percent(standing.growth),
        fixed(standing.sharpe),
        percent(standing.max_drawdown),
        f"{standing.trades:,}",
        money(standing.commissions),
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
