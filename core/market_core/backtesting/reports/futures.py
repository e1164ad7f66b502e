"""The report of `--replicates`: strategies, or rebalancing, against holding over many futures."""

from collections.abc import Callable, Iterator, Mapping
from statistics import NormalDist

import numpy as np

from market_core.backtesting.comparison_result import Comparison
from market_core.backtesting.contest_result import Contest
from market_core.backtesting.future_results import (
    Assumptions,
    ManyFutures,
    Replicates,
    Spread,
)
from market_core.backtesting.reports.future_charts import falls_chart, fan_chart, opening_charts
from market_core.backtesting.reports.impact import explain_impacts, impact_answer
from market_core.backtesting.reports.wording import (
    SHARPE_TERM,
    asset_names,
    costs_in_words,
    money,
    terms_of,
)
from market_core.base.option_names import option
from market_core.presentation.chart import Plot
from market_core.presentation.summary import Summary
from market_core.presentation.wording import brief, counted, fixed, percent

_MOST_ROWS = 5
_HOLDING = "(holding)"


def describe_futures(
    result: Comparison | Contest, tried: ManyFutures, full: bool, rules: str = ""
) -> Summary:
    """`rules` says how the ways to invest work, if they are not the user's own."""
    ranked = _ranked(tried, None if full else _MOST_ROWS)
    name, best = next(iter(ranked.items()))
    answer = _wins_answer(name, best, len(tried.rivals))
    if tried.stake:
        answer = impact_answer(tried.impacts)
    # A stake takes the place of the capital, which then belongs only beside the table.
    terms = "" if tried.stake else f"{terms_of(result)}, "
    summary = Summary(answer, f"{_subject(result, tried)}; {terms}seed {tried.assumptions.seed}")
    if rules:
        summary.paragraph(rules)
    if tried.stake:
        explain_impacts(summary, tried.stake, tried.impacts, full)
    if full or not tried.stake:
        summary.charts(opening_charts(name, best, tried), height=7)
    heading = "How each did"
    if tried.stake:
        heading = f"If the market does not react, {terms_of(result)}"
    _add_table(summary, heading, ranked, tried)
    for line in _money_running_out(ranked | {"holding": tried.hold}):
        summary.paragraph(line)
    if full or not tried.stake:
        summary.note(" ".join(_assumptions(tried.assumptions)))
    if full:
        _add_ranges(summary, ranked | {_HOLDING: tried.hold})
        summary.charts([falls_chart(name, best, tried.hold)], height=7)
    else:
        hidden = len(tried.rivals) - len(ranked)
        others = f", and the other {hidden:,}" if hidden else ""
        summary.point_to_full(f"the range of each figure over the futures{others}")
    return summary


def plot_futures(result: Comparison | Contest, tried: ManyFutures) -> Plot:
    (name, best), *others = _ranked(tried, _MOST_ROWS).items()
    charts = [*opening_charts(name, best, tried), falls_chart(name, best, tried.hold)]
    return Plot(_subject(result, tried), charts + [fan_chart(*each, tried) for each in others])


def _subject(result: Comparison | Contest, tried: ManyFutures) -> str:
    futures = counted(tried.hold.count, "future")
    return f"{futures} of {asset_names(result)}, {_length(tried.assumptions)} each"


def _ranked(tried: ManyFutures, most: int | None) -> dict[str, Replicates]:
    return dict(sorted(tried.rivals.items(), key=_merit, reverse=True)[:most])


def _wins_answer(name: str, best: Replicates, strategies: int) -> str:
    futures = counted(best.count, "possible future")
    if strategies > 1 and not best.wins:
        return f"None of the {strategies:,} strategies beat holding, in {futures}."
    if best.win_rate_low > 0.5:
        meaning = "so it usually wins"
    elif best.win_rate_high < 0.5:
        meaning = "so it usually does not"
    else:
        meaning = "which could be chance"
    rank = f", the best of {strategies:,}," if strategies > 1 else ""
    return f"{name}{rank} beat holding in {best.wins:,} of {futures}, {meaning}."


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


def _add_table(
    summary: Summary, heading: str, ranked: Mapping[str, Replicates], tried: ManyFutures
) -> None:
    has_costs = any(each.outcomes.commissions.high > 0 for each in (*ranked.values(), tried.hold))

    def medians(own: Replicates) -> list[str]:
        outcomes = own.outcomes
        return [
            money(outcomes.final_value.median),
            percent(outcomes.max_drawdown.median, 0),
            *([money(outcomes.commissions.median)] if has_costs else []),
        ]

    header = ["", "wins (95% interval)", "lead", "final value", "worst fall"]
    rows = [
        [name, _wins(own), _lead(own.ratio.median), *medians(own)] for name, own in ranked.items()
    ]
    summary.heading(f"{heading}, {costs_in_words(has_costs)}")
    summary.table(
        [*header, "costs"] if has_costs else header,
        [*rows, [_HOLDING, "", "", *medians(tried.hold)]],
    )
    summary.note(
        "A future is one simulated history. To win is to end above holding, and the lead says by "
        "how much. Each figure is its own median, so the lead is not that of the final values."
    )


def _add_ranges(summary: Summary, ways: Mapping[str, Replicates]) -> None:
    summary.heading("The range that holds nine futures in ten")
    summary.table(
        ["", "lead", "final value", "worst fall"],
        [
            [
                name,
                "" if name == _HOLDING else _range(own.ratio, _lead),
                _range(own.outcomes.final_value, brief),
                _range(own.outcomes.max_drawdown, percent),
            ]
            for name, own in ways.items()
        ],
    )
    summary.heading("Return for the risk: the median, and the same range")
    summary.table(
        ["", "Sharpe", "Sortino"],
        [
            [
                name,
                *(
                    f"{fixed(ratio.median)} ({_range(ratio, fixed)})"
                    for ratio in (own.outcomes.sharpe, own.outcomes.sortino)
                ),
            ]
            for name, own in ways.items()
        ],
    )
    summary.note(f"{SHARPE_TERM} The Sortino ratio counts only falls as risk.")


def _assumptions(assumed: Assumptions) -> Iterator[str]:
    """Say how the futures were made, what they cannot show, and what growth they have."""
    growth = f"{percent(assumed.growth)} a year"
    see = f"see {option('growth')} and {option('growth_error')}"
    if assumed.block_rows:
        yield (
            "Each future strings together random stretches of the past, "
            f"{counted(assumed.block_rows, 'return')} long. It cannot show a move that the past "
            "lacks, or a trend longer than that."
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
            f"The past's growth is kept, {growth} for the average asset, and is no forecast: {see}."
        )
    elif not (assumed.growth or assumed.block_rows):
        yield f"No yearly growth is added to the market's own moves: {see}."
    else:
        yield (
            f"Every future assumes the same growth, {growth}. Real growth is not known in "
            f"advance: {option('growth_error')} allows for that."
        )
    if not assumed.block_rows:
        yield f"A year has {counted(assumed.days_a_year, 'trading day')}."
