"""`tui-market fis`: backtest the fixed investment strategy (FIS), or rebalancing."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

from tui_market.cli import money
from tui_market.cli.completion import presets_and_files
from tui_market.cli.options import Full, Json, Plot, RiskFree, Scheduler, Workers
from tui_market.cli.reading import SOURCE, reads_a_source


@reads_a_source
def fis(
    sources: Annotated[list[str], SOURCE],
    capital: money.Capital = 100_000,
    friction: Annotated[
        str,
        typer.Option(
            metavar="F|auto",
            help="How far a price may stray before a trade, as a fraction. auto follows the costs.",
        ),
    ] = "0.1",
    rebalance: Annotated[
        str,
        typer.Option(
            metavar="RULE",
            help="When to trade: band (by --friction), weekly, monthly, quarterly or yearly.",
        ),
    ] = "band",
    risk_free: RiskFree = 0,
    weights: Annotated[
        str | None,
        typer.Option(
            metavar="A=0.3,cash=0.1",
            help="The mix to keep. Whatever is not named, cash too, shares the rest equally.",
        ),
    ] = None,
    fractional: money.Fractional = False,
    commission: money.Commission = 0,
    per_share: money.PerShare = 0,
    included_shares: money.IncludedShares = 0,
    fee_rate: money.FeeRate = 0,
    deposit: money.Deposit = 0,
    interest: money.Interest = 0,
    actions: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Splits and takeovers: date,action,asset,ratio,into."),
    ] = None,
    benchmark: Annotated[
        str | None,
        typer.Option(
            metavar="SOURCE", help="An index to show too.", autocompletion=presets_and_files
        ),
    ] = None,
    benchmark_column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The benchmark's column or ticker.")
    ] = None,
    out: money.Out = None,
    replicates: money.Replicates = None,
    growth: money.Growth = None,
    growth_error: money.GrowthError = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    full: Full = False,
    as_json: Json = False,
    plot: Plot = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Backtest rebalancing against buy-and-hold.

    This is the thesis's fixed investment strategy (FIS): keep a fixed share of your wealth in each
    asset, and in cash. --column A,B picks assets from a table.
    """
    from market_core.backtesting.comparison import fis as compare
    from market_core.backtesting.export import write_folder
    from tui_market.cli.progress import ProgressIfSlow
    from tui_market.reports.output import progress_bar, remark, show

    with progress_bar("futures") if replicates else nullcontext() as progress:
        comparison = compare(
            *sources,
            capital=capital,
            friction=friction,
            rebalance=rebalance,
            risk_free=risk_free,
            weights=weights,
            fractional=fractional,
            commission=commission,
            per_share=per_share,
            included_shares=included_shares,
            fee_rate=fee_rate,
            deposit=deposit,
            interest=interest,
            actions=actions,
            benchmark=benchmark,
            benchmark_column=benchmark_column,
            replicates=replicates,
            growth=growth,
            growth_error=growth_error,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            simulation_progress=ProgressIfSlow(),
            **reading,
        )
    if out:
        write_folder(comparison, "fis", out)
    show(comparison, as_json, full, plot)
    if out:
        remark(f"Saved the ledger and the daily values in {out}")
