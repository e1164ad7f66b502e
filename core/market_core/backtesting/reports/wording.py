"""Words that the reports of backtests share: assets, money, and the rows that were left out."""

from collections.abc import Mapping

from market_core.backtesting.backtest import Outcome
from market_core.backtesting.calendar import Calendar
from market_core.backtesting.comparison_result import Comparison
from market_core.backtesting.contest_result import Contest, Standing
from market_core.presentation.wording import counted, fixed, percent
from market_core.prices.series import PriceSeries
from market_core.sources.summary import moment_name, skipped_rows

SHARPE_TERM = "The Sharpe ratio is the mean return for each unit of volatility."
_MOST_NAMES = 3


def asset_names(result: Comparison | Contest) -> str:
    names = list(result.assets)
    return ", ".join(names) if len(names) <= _MOST_NAMES else counted(len(names), "asset")


def assets_and_dates(result: Comparison | Contest) -> str:
    closes = result.closes
    run = getattr(closes, "run", None)
    seed = f" (seed {run.seed})" if run else ""
    return f"{asset_names(result)}{seed}, {closes.label(0)} to {closes.label(-1)}"


def terms_of(result: Comparison | Contest) -> str:
    """Name the capital, and any deposits, interest, risk-free rate and delay."""
    terms = [f"starting with {money(result.capital)}"]
    if result.deposit:
        kind = "depositing" if result.deposit > 0 else "withdrawing"
        terms.append(f"{kind} {money(abs(result.deposit))} a month")
    if result.interest:
        terms.append(f"interest {percent(result.interest, 2)}")
    if result.risk_free:
        terms.append(f"risk-free {percent(result.risk_free)}")
    if isinstance(result, Contest) and result.delay:
        terms.append(f"trading {counted(result.delay, 'close')} late")
    return ", ".join(terms)


def money(amount: float) -> str:
    """An amount, with cents only if it is small and has some."""
    return fixed(amount, 0 if amount >= 1e4 else 2).removesuffix(".00")


def costs_in_words(has_costs: bool) -> str:
    return "after costs" if has_costs else "with no trading costs"


def cash_flow_figures(
    outcomes: Mapping[str, Outcome | Standing], series: PriceSeries
) -> list[tuple[str, str]]:
    """Say how much was paid in or taken out, and when the money ran out."""
    figures = []
    ends = {name: each.ran_out for name, each in outcomes.items() if each.ran_out is not None}
    if total := max((each.deposited for each in outcomes.values()), key=abs):
        amount = f"{'up to ' if ends else ''}{money(abs(total))}"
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
