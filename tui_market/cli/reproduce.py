"""`tui-market reproduce`: rerun the thesis's experiments."""

from pathlib import Path
from typing import Annotated

import typer

from tui_market.cli.options import Json, Plot, Scheduler, Seed, Workers


def reproduce(
    experiments: Annotated[
        list[str] | None,
        typer.Argument(metavar="EXPERIMENT", help="Some of those that --list shows."),
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Fewer, smaller runs: under a minute.")
    ] = False,
    only_list: Annotated[bool, typer.Option("--list", help="List the experiments.")] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Keep the data, the figures and a report here."),
    ] = None,
    prices: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Daily closes: the Dow, or AAPL, MSFT and EK, for claims 15 and 16; any ten "
            "years for peaks. Repeatable.",
        ),
    ] = None,
    seed: Seed = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Rerun the thesis's experiments, and compare."""
    from market_core.experiments import reproducing
    from tui_market.cli.progress import resumable_runs
    from tui_market.reports.reproduction import list_experiments, report_reproduction

    if only_list:
        list_experiments(as_json)
        return
    with resumable_runs() as progress:
        result = reproducing.reproduce(
            *experiments or [],
            quick=quick,
            out=out,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            prices=prices,
        )
    report_reproduction(result, as_json, plot)
