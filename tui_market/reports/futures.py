"""The report of `--replicates`: strategies, or rebalancing, against holding over many futures."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from statistics import NormalDist

import numpy as np

from market_core.backtesting.comparison import Comparison
from market_core.backtesting.contest import Contest
from market_core.backtesting.future_results import (
    Assumptions,
    Futures,
    Impact,
    ManyFutures,
    Replicates,
    Spread,
    Stake,
)
from market_core.presentation.chart import Chart, Ink, Mark, Series
from tui_market.reports.output import Report, print_json, save_plot, warn
from tui_market.reports.performance import cash_flow_terms
from tui_market.wording import MISSING, counted, fixed, number, percent

_MOST_ROWS_BESIDE_CHARTS = 4


def report_futures(result: Comparison, futures: Futures, as_json: bool, plot: Path | None) -> None:
    """Report `fis --replicates`."""
    warn(result.warnings)
    if as_json:
        print_json(result.to_dict())
    band = result.friction if isinstance(result.friction, str) else percent(result.friction)
    rule = f"friction {band}" if result.rebalance == "band" else result.rebalance
    tried = futures.tried._replace(rivals={"rebalancing": futures.tried.rivals["fis"]})
    terms = f"{_money_terms(result)}, {rule}"
    _show(tried, list(result.assets), terms, as_json, plot)


def report_contest_futures(
    result: Contest, tried: ManyFutures, as_json: bool, plot: Path | None
) -> None:
    """Report `backtest --replicates` and `--stake`."""
    warn(result.warnings)
    if as_json:
        print_json(result.to_dict())
    terms = _money_terms(result)
    if result.delay:
        terms += f", trades {counted(result.delay, 'row')} late"
    _show(tried, list(result.assets), terms, as_json, plot)


def _money_terms(result: Comparison | Contest) -> str:
    flows = cash_flow_terms(result.deposit, result.interest)
    return ", ".join([f"capital {number(result.capital)}", *flows])


def _show(
    tried: ManyFutures, assets: Sequence[str], terms: str, is_quiet: bool, plot: Path | None
) -> None:
    """Print the report that both commands share, unless `is_quiet`, and save its plot."""
    assumed = tried.assumptions
    ranked = dict(sorted(tried.rivals.items(), key=lambda each: -each[1].wins))
    name, best = next(iter(ranked.items()))
    which = ", ".join(assets) if len(assets) <= 4 else counted(len(assets), "asset")
    title = f"{counted(best.count, 'future')} of {which}, {_length(assumed)} each"
    charts = [_fan_chart(name, best, tried.hold, assumed), _lead_chart(name, best)]
    if not is_quiet:
        report = Report(title, f"{terms}, seed {assumed.seed}")
        if tried.stake:
            report.heading(_impact_answer(tried.impacts))
            report.paragraph(_stake_in_words(tried.stake))
        answer = (
            f"After costs, {name} beat holding in {best.wins:,} of {best.count:,} futures"
            f"{', more often than any other' if _is_alone_ahead(ranked) else ''}."
        )
        (report.paragraph if tried.stake else report.heading)(answer)
        report.paragraph(
            f"Its chance of a win is {_chance(best)} (95% interval). Its median lead was "
            f"{_lead(best.ratio.median)}; in nine futures of ten, {_range(best.ratio, _lead)}."
        )
        for line in _money_running_out(ranked | {"holding": tried.hold}):
            report.paragraph(line)
        if len(ranked) <= _MOST_ROWS_BESIDE_CHARTS and not tried.stake:
            report.charts(charts, height=8)
        _tabulate(report, ranked, tried)
        report.paragraph(" ".join(_assumptions(assumed)), "dim")
    others = [_fan_chart(*each, tried.hold, assumed) for each in list(ranked.items())[1:5]]
    save_plot(plot, title, [*charts, *others])


def _is_alone_ahead(ranked: Mapping[str, Replicates]) -> bool:
    wins = [each.wins for each in ranked.values()]
    return len(wins) > 1 and wins[0] > wins[1]


def _length(assumed: Assumptions) -> str:
    if assumed.spacing == "daily":
        return counted(assumed.rows, "day")
    years = fixed((assumed.rows - 1) / assumed.days_a_year, 1)
    return f"{assumed.rows:,} prices ({assumed.spacing}, {years} years)"


def _lead(ratio: float) -> str:
    return percent(ratio - 1, signed=True)


def _range(spread: Spread, form: Callable[[float], str]) -> str:
    return f"{form(spread.low)} to {form(spread.high)}"


def _chance(own: Replicates) -> str:
    return f"{percent(own.win_rate_low, 0)} to {percent(own.win_rate_high, 0)}"


def _money_running_out(ways: Mapping[str, Replicates]) -> Iterator[str]:
    counts = [f"{each.ran_out:,} with {name}" for name, each in ways.items()]
    if any(each.ran_out for each in ways.values()):
        yield f"Futures in which the money ran out: {', '.join(counts)}."


def _tabulate(report: Report, ranked: Mapping[str, Replicates], tried: ManyFutures) -> None:
    def figures(own: Replicates) -> list[str]:
        outcomes = own.outcomes
        return [
            number(outcomes.final_value.median),
            _range(outcomes.final_value, number),
            percent(outcomes.max_drawdown.median, 0),
            fixed(outcomes.sharpe.median),
        ]

    rows = [
        [
            name,
            f"{percent(own.win_rate, 0)} ({_chance(own)})",
            _lead(own.ratio.median),
            *figures(own),
        ]
        for name, own in ranked.items()
    ]
    report.heading("The median future")
    report.table(
        ["", "wins (95%)", "lead", "final value", "in nine of ten", "worst fall", "Sharpe"],
        [*rows, ["holding", "", "", *figures(tried.hold)]],
    )
    if len(tried.impacts) > 1:
        report.heading("What each one's own trades did to its final value")
        report.table(
            ["", "impact", "95% interval"],
            [[name, _change(each.value), _interval(each)] for name, each in tried.impacts.items()],
        )


def _change(fraction: float) -> str:
    return percent(fraction, signed=True)


def _interval(impact: Impact) -> str:
    return MISSING if math.isnan(impact.low) else f"{_change(impact.low)} to {_change(impact.high)}"


def _impact_answer(impacts: Mapping[str, Impact]) -> str:
    """Say what moving the market did to the strategy that it hurt most."""
    name, worst = min(impacts.items(), key=lambda each: each[1].value)
    if math.isnan(worst.low):
        return "One future cannot tell a strategy's impact from chance. Give more --replicates."
    interval = f"(95% interval {_interval(worst)})"
    if worst.high < 0:
        return f"Moving the market cost {name} {percent(-worst.value)} of its value {interval}."
    if worst.low > 0:
        return f"Moving the market added {percent(worst.value)} to {name}'s value {interval}."
    return f"The impact of {name}, {_change(worst.value)}, cannot be told from chance {interval}."


def _stake_in_words(stake: Stake) -> str:
    share = 100 * stake.size / stake.agents
    return (
        f"A stake of {stake.size:g} is {number(stake.cash)} in cash, or {share:.2g}% of what the "
        f"market's {counted(stake.agents, 'agent')} own together at the start. Each future was run "
        "with and without the strategy inside it, free of costs. Shares are valued at the last "
        "close, which selling them would lower. Wins and leads are for the market without it."
    )


def _assumptions(assumed: Assumptions) -> Iterator[str]:
    """Say how the futures were made, what they cannot show, and what growth they have."""
    growth = f"{percent(assumed.growth)} a year"
    if assumed.block_rows:
        yield (
            f"The futures redraw past returns in blocks of {counted(assumed.block_rows, 'row')}, "
            "the same rows for every asset. They cannot show a move that the past lacks, or a "
            "trend longer than a block."
        )
    elif assumed.markets > 1:
        yield "In each future, every market has news of its own, so they move independently."
    if assumed.growth_error:
        reach = NormalDist().inv_cdf(0.95) * assumed.growth_error
        with np.errstate(over="ignore", divide="ignore"):
            low, high = np.expm1(np.log1p(assumed.growth) + np.array([-reach, reach]))
        yield (
            f"Each future drew one growth for all its assets, around {growth}: nine draws in ten "
            f"lie from {percent(low)} to {percent(high)}."
        )
    elif assumed.keeps_past_growth:
        yield (
            f"They keep the past's growth, {growth} for the average asset, which is no forecast: "
            "see --growth and --growth-error."
        )
    else:
        yield (
            f"Every future assumes the same growth, {growth}. Real growth is not known in "
            "advance: --growth-error allows for that."
        )
    if not assumed.block_rows:
        yield f"A year has {counted(assumed.days_a_year, 'day')}."


def _fan_chart(name: str, own: Replicates, hold: Replicates, assumed: Assumptions) -> Chart:
    """Chart the median value over time, within the range of nine futures in ten."""
    fan, years = own.fan, own.fan.rows / assumed.days_a_year
    series = [
        Series(years, fan.low, "nine in ten", Ink.MUTED),
        Series(years, fan.high, "", Ink.MUTED),
        Series(years, hold.fan.median, "holding", Ink.SECOND, "dotted"),
        Series(years, fan.median, name),
    ]
    is_wide = bool(fan.low.min() > 0 and hold.fan.median.min() > 0)
    is_wide = is_wide and fan.high.max() > 10 * fan.low.min()
    return Chart("Median value, and its range", series, "years", "value", log_y=is_wide)


def _lead_chart(name: str, own: Replicates) -> Chart:
    """Chart the histogram of the lead over holding."""
    ratios = own.ratio.values[np.isfinite(own.ratio.values)]
    # Leads that differ only by round-off could not be split into bins.
    counts, edges = np.histogram(np.round(100 * (ratios - 1), 9), 40)
    leads = Series((edges[:-1] + edges[1:]) / 2, counts.astype(float), style="bars")
    level = [Mark(0, "▼")] if edges[0] < 0 < edges[-1] else []
    return Chart(f"Lead of {name} over holding", [leads], "per cent", "futures", marks=level)
