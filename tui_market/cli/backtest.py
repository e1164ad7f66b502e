"""`tui-market backtest`: try users' strategies on any prices, beside buy-and-hold."""

import sys
from contextlib import nullcontext, redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

from tui_market.cli import money
from tui_market.cli.options import Full, Json, Plot, RiskFree, Scheduler, Workers
from tui_market.cli.reading import SOURCE, reads_a_source


@reads_a_source
def backtest(
    sources: Annotated[list[str], SOURCE],
    strategies: Annotated[
        list[Path] | None,
        typer.Option(
            "--strategy", metavar="FILE.py", help="It defines strategy(view). Repeat for several."
        ),
    ] = None,
    delay: Annotated[
        int, typer.Option(metavar="ROWS", help="Trade this many closes after the one last seen.")
    ] = 0,
    capital: money.Capital = 100_000,
    risk_free: RiskFree = 0,
    fractional: money.Fractional = False,
    commission: money.Commission = 0,
    per_share: money.PerShare = 0,
    included_shares: money.IncludedShares = 0,
    fee_rate: money.FeeRate = 0,
    deposit: money.Deposit = 0,
    interest: money.Interest = 0,
    out: money.Out = None,
    replicates: money.Replicates = None,
    growth: money.Growth = None,
    growth_error: money.GrowthError = 0,
    stake: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="Measure its impact: trade inside the market, as rich as S agents."
        ),
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    full: Full = False,
    as_json: Json = False,
    plot: Plot = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Backtest your own strategies against buy-and-hold.

    At each close, strategy(view) sees view.prices so far, and returns the fraction of wealth to
    hold in stock (one for each asset), or None to leave things as they are.
    """
    from market_core.backtesting.contest import backtest as compete
    from market_core.backtesting.export import write_folder
    from tui_market.cli.progress import ProgressIfSlow
    from tui_market.reports.output import progress_bar, remark, show

    bar = progress_bar("futures") if replicates or stake else nullcontext()
    # What a strategy prints must not spoil the JSON.
    with redirect_stdout(sys.stderr), bar as progress:
        contest = compete(
            *sources,
            strategies=strategies or [],
            delay=delay,
            capital=capital,
            risk_free=risk_free,
            fractional=fractional,
            commission=commission,
            per_share=per_share,
            included_shares=included_shares,
            fee_rate=fee_rate,
            deposit=deposit,
            interest=interest,
            replicates=replicates,
            growth=growth,
            growth_error=growth_error,
            stake=stake,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            simulation_progress=ProgressIfSlow(),
            **reading,
        )
    if out:
        write_folder(contest, "backtest", out)
    show(contest, as_json, full, plot)
    if out:
        remark(f"Saved the ledger and the daily values in {out}")
