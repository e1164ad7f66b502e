"""The report of `--replicates`: strategies, or rebalancing, against holding over many futures."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from statistics import NormalDist

import numpy as np

from market_core.backtesting.comparison import Comparison
from market_core.backtesting.contest import Contest
from market_core.backtesting.future_results import (
    Assumptions,
    Futures,
    ManyFutures,
    Replicates,
    Spread,
)
from market_core.backtesting.wording import cash_flow_terms
from market_core.presentation.chart import Chart, Ink, Mark, Series
from market_core.presentation.wording import brief, counted, fixed, number, percent
from tui_market.reports.impact import explain_impacts, impact_answer
from tui_market.reports.output import print_json, save_plot, warn
from tui_market.reports.report import Report

_MOST_ROWS = 5
_MOST_NAMES = 3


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
    ranked = dict(sorted(tried.rivals.items(), key=_merit, reverse=True)[:_MOST_ROWS])
    name, best = next(iter(ranked.items()))
    which = ", ".join(assets) if len(assets) <= _MOST_NAMES else counted(len(assets), "asset")
    subject = f"{counted(best.count, 'future')} of {which}, {_length(assumed)} each"
    fans = [_fan_chart(*each, tried.hold, assumed) for each in ranked.items()]
    charts = [fans[0], _lead_chart(name, best)]
    if not is_quiet:
        answer = _wins_answer(name, best, len(tried.rivals))
        if tried.stake:
            answer = impact_answer(tried.impacts)
        report = Report(answer, f"{subject}; {terms}, seed {assumed.seed}")
        if tried.stake:
            explain_impacts(report, tried.stake, tried.impacts)
        else:
            report.paragraph(
                f"Its chance of a win is {percent(best.win_rate_low, 0)} to "
                f"{percent(best.win_rate_high, 0)} (95% interval). Its median lead was "
                f"{_lead(best.ratio.median)}; in nine futures of ten, {_range(best.ratio, _lead)}."
            )
            report.charts(charts, height=7)
        _tabulate(report, ranked, tried)
        for line in _money_running_out(ranked | {"holding": tried.hold}):
            report.paragraph(line)
        if not tried.stake:
            report.paragraph(" ".join(_assumptions(assumed)), "dim")
    save_plot(plot, subject, [*charts, *fans[1:]])


def _wins_answer(name: str, best: Replicates, strategies: int) -> str:
    futures = counted(best.count, "future")
    if strategies > 1 and not best.wins:
        return f"After costs, none of the {strategies:,} strategies beat holding, in {futures}."
    others = f"; none of the {strategies:,} won more" if strategies > 1 else ""
    return f"After costs, {name} beat holding in {best.wins:,} of {futures}{others}."


def _merit(rival: tuple[str, Replicates]) -> tuple[int, float]:
    return rival[1].wins, rival[1].outcomes.final_value.median


def _length(assumed: Assumptions) -> str:
    if assumed.spacing == "daily":
        return counted(assumed.rows, "day")
    years = fixed((assumed.rows - 1) / assumed.days_a_year, 1)
    return f"{assumed.rows:,} prices ({assumed.spacing}, {years} years)"


def _lead(ratio: float) -> str:
    return percent(ratio - 1, signed=True)


def _range(spread: Spread, form: Callable[[float], str]) -> str:
    return f"{form(spread.low)} to {form(spread.high)}"


def _wins(own: Replicates) -> str:
    """The share of wins and its interval, as in "72% (63–80)"."""
    return (
        f"{percent(own.win_rate, 0)} ({100 * own.win_rate_low:.0f}–{100 * own.win_rate_high:.0f})"
    )


def _money_running_out(ways: Mapping[str, Replicates]) -> Iterator[str]:
    counts = [f"{name} {each.ran_out:,}" for name, each in ways.items() if each.ran_out]
    left_out = " Leads leave out those of holding." if ways["holding"].ran_out else ""
    if counts:
        yield f"Futures in which the money ran out: {', '.join(counts)}.{left_out}"


def _tabulate(report: Report, ranked: Mapping[str, Replicates], tried: ManyFutures) -> None:
    has_costs = any(each.outcomes.commissions.high > 0 for each in (*ranked.values(), tried.hold))

    def figures(own: Replicates) -> list[str]:
        outcomes = own.outcomes
        return [
            number(outcomes.final_value.median),
            _range(outcomes.final_value, brief),
            percent(outcomes.max_drawdown.median, 0),
            fixed(outcomes.sharpe.median),
            *([brief(outcomes.commissions.median)] if has_costs else []),
        ]

    header = ["", "wins (95%)", "lead", "final value", "nine in ten", "worst fall", "Sharpe"]
    rows = [
        [name, _wins(own), _lead(own.ratio.median), *figures(own)] for name, own in ranked.items()
    ]
    heading = "Wins over holding, and the median future"
    if tried.stake:
        heading = "In a market that does not react: wins over holding, and the median future"
    hidden = len(tried.rivals) - len(ranked)
    report.heading(heading + (f"; --json has {hidden:,} more" if hidden else ""))
    report.table(
        [*header, "costs"] if has_costs else header,
        [*rows, ["(holding)", "", "", *figures(tried.hold)]],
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
    elif not (assumed.growth or assumed.block_rows):
        yield "No growth is added to the market's own moves: see --growth and --growth-error."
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
    is_wide = bool(0 < min(fan.low.min(), hold.fan.median.min()) < fan.high.max() / 10)
    return Chart("Median value, and its range", series, "years", "value", log_y=is_wide)


def _lead_chart(name: str, own: Replicates) -> Chart:
    """Chart the histogram of the lead over holding."""
    ratios = own.ratio.values[np.isfinite(own.ratio.values)]
    # Leads that differ only by round-off could not be split into bins.
    counts, edges = np.histogram(np.round(100 * (ratios - 1), 9), 40)
    leads = Series((edges[:-1] + edges[1:]) / 2, counts.astype(float), style="bars")
    level = [Mark(0, "▼")] if edges[0] < 0 < edges[-1] else []
    return Chart(f"Lead of {name} over holding", [leads], "per cent", "futures", marks=level)
