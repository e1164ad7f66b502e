"""The report of `fis`: the fixed investment strategy's backtest, beside buy-and-hold."""

from dataclasses import replace
from itertools import zip_longest

from market_core.backtesting.alternatives import CalendarOutcome, FrictionOutcome
from market_core.backtesting.backtest import Outcome
from market_core.backtesting.comparison_result import Comparison
from market_core.backtesting.future_results import Futures, ManyFutures
from market_core.backtesting.reports.futures import describe_futures, plot_futures
from market_core.backtesting.reports.wording import (
    asset_names,
    assets_and_dates,
    cash_flow_figures,
    costs_in_words,
    money,
    terms_of,
    what_was_left_out,
)
from market_core.base.option_names import option
from market_core.presentation.chart import Chart, Ink, Plot, Series
from market_core.presentation.summary import Summary
from market_core.presentation.wording import counted, fixed, percent
from market_core.sources.summary import time_axis, worst_fall
from market_core.stats.moments import Moments


def describe_comparison(result: Comparison, full: bool) -> Summary:
    if result.replicates:
        return describe_futures(result, _tried(result.replicates), full, _rules(result))
    summary = Summary(_answer(result), f"{assets_and_dates(result)}; {terms_of(result)}")
    summary.paragraph(_rules(result))
    summary.charts([replace(chart, wide=False) for chart in _charts(result)], height=7)
    _add_outcomes(summary, result)
    series = {name: asset.series for name, asset in result.assets.items()}
    summary.figures(what_was_left_out(series, result.calendar))
    if full:
        _add_risks(summary, result)
        _add_other_rules(summary, result)
        _add_assets(summary, result)
    else:
        summary.note(f"One history can be luck. {option('replicates', 200)} tries 200 others.")
        summary.point_to_full("more measures of risk, other rules for rebalancing, and each asset")
    return summary


def plot_comparison(result: Comparison) -> Plot:
    if result.replicates:
        return plot_futures(result, _tried(result.replicates))
    return Plot(f"Rebalancing {assets_and_dates(result)}", _charts(result))


def _tried(futures: Futures) -> ManyFutures:
    return futures.tried._replace(rivals={"Rebalancing": futures.tried.rivals["fis"]})


def _rules(result: Comparison) -> str:
    """Say what is bought at first, and what holding and rebalancing each do then."""
    stock = asset_names(result)
    if len(result.assets) > 1:
        stock = f"the {len(result.assets):,} assets"
    cash = result.cash_weight
    mix = f"{_share(1 - cash)} in {stock} and {_share(cash)} in cash"
    if not cash:
        mix = f"everything in {stock}"
    when = result.rebalance
    if result.rebalance == "band":
        when = f"whenever a price strays by {_band(result.friction)} (the friction)"
        if result.friction == "auto":
            when = "whenever a price strays far enough to repay the costs"
    holding = "only invests deposits" if result.deposit > 0 else "leaves it alone"
    return f"Both start with {mix}. Holding then {holding}. Rebalancing restores the mix {when}."


def _share(fraction: float) -> str:
    return f"{100 * fraction:.3g}%"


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
            "Time-weighted lead, in percent"
            if result.deposit
            else "Lead of rebalancing over holding, in percent",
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


def _answer(result: Comparison) -> str:
    match result.fis.ran_out is not None, result.hold.ran_out is not None:
        case True, True:
            return "The money ran out, whether rebalanced or held."
        case True, False:
            return "The money ran out when rebalanced, and lasted when held."
        case False, True:
            return "The money lasted when rebalanced, and ran out when held."
    lead = result.fis.final_value / result.hold.final_value - 1
    if abs(lead) < 5e-5:  # it would print as 0.00%
        verb = "level with"
    else:
        verb = f"{percent(abs(lead), 2)} {'ahead of' if lead > 0 else 'behind'}"
    return f"Rebalancing ended {verb} holding, {costs_in_words(result.fis.commissions > 0)}."


def _add_outcomes(summary: Summary, result: Comparison) -> None:
    """Add how each way to invest did."""
    outcomes, cash = _outcomes(result), result.cash_weight
    labels = {"held": f"held ({_share(cash)} cash at first)"} if cash else {}
    summary.heading("How each did")
    summary.table(
        ["", "final value", "growth", "volatility", "Sharpe", "worst fall", "trades", "costs"],
        [
            [
                labels.get(name, name),
                money(each.final_value),
                percent(each.annual_growth),
                percent(each.volatility),
                fixed(each.sharpe),
                percent(each.max_drawdown),
                f"{each.trades:,}",
                money(each.commissions),
            ]
            for name, each in outcomes.items()
        ],
    )
    summary.note(
        "Growth and volatility (swings) are yearly. Sharpe is the mean return over volatility."
    )
    summary.figures(cash_flow_figures(outcomes, result.closes))


def _add_risks(summary: Summary, result: Comparison) -> None:
    summary.heading("More measures of risk")
    summary.table(
        ["", "Sortino", "skew ", "kurtosis ", "worst fall"],
        [
            [
                name,
                fixed(each.sortino),
                _skew(each.returns),
                _kurtosis(each.returns),
                worst_fall(each, result.closes),
            ]
            for name, each in _outcomes(result).items()
        ],
        words=(0, 4),
    )
    summary.note(
        "The Sortino ratio is like Sharpe's, but counts only falls as risk. A bell curve's skew "
        "and (excess) kurtosis are 0, and * marks one that is over two standard errors from that. "
        f"Rebalancing was ahead on {result.days_ahead:,} dates, and behind on "
        f"{result.days_behind:,}."
    )


def _add_other_rules(summary: Summary, result: Comparison) -> None:
    """Add the other bands beside the calendar rules, with the chosen rule marked."""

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
    header = ["  friction", *figures]
    if calendars:
        header += ["  calendar", *figures]
    summary.heading("Each rule's lead over holding, and worst fall: best is only hindsight")
    blank = [""] * (len(figures) + 1)
    rows = [[*band, *other] for band, other in zip_longest(bands, calendars, fillvalue=blank)]
    summary.table(header, [row[: len(header)] for row in rows], words=(0, 4))
    if result.min_friction:
        least = percent(result.min_friction, 2)
        summary.note(
            f"Break-even friction, below which trades cost more than they earn, is {least}."
        )


def _add_assets(summary: Summary, result: Comparison) -> None:
    """Add each asset's weight, and the moments of its returns."""
    dates = f"{counted(result.calendar.dates, 'common date')}, {result.closes.spacing}"
    summary.heading(f"Log returns on {dates}; {percent(result.cash_weight)} is in cash")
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
    summary.table(header, rows, words=(0, 1))


def _skew(shape: Moments) -> str:
    """Write the skew, starred if it is significant."""
    return fixed(shape.skew) + ("*" if shape.skew_significant else " ")


def _kurtosis(shape: Moments) -> str:
    """Write the excess kurtosis, starred if it is significant."""
    return fixed(shape.kurtosis) + ("*" if shape.kurtosis_significant else " ")
