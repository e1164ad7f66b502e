"""Words for how an investment did."""

from market_core.backtesting.backtest import Outcome
from market_core.prices.series import PriceSeries
from market_core.stats.performance import Performance
from tui_market.wording import percent


def worst_fall(figures: Performance | Outcome, series: PriceSeries) -> str:
    """Describe the largest drawdown: how deep it was, when, and whether it was regained."""
    if figures.drawdown_start is None:
        return "none"
    start, bottom, end = (
        f"{series.row_name} {each:,}" if isinstance(each, int) else each
        for each in (figures.drawdown_start, figures.drawdown_bottom, figures.drawdown_end)
    )
    recovery = f"regained {end}" if end else "not regained"
    return f"{percent(figures.max_drawdown)}, {start} to {bottom}, {recovery}"
