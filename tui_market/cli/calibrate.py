"""`tui-market calibrate`: fit a simulated market to real prices."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tui_market.cli.options import Json, Plot, Scheduler, Workers
from tui_market.cli.reading import SOURCE, reads_a_source


@reads_a_source
def calibrate(
    source: Annotated[str, SOURCE],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Write the fitted scenario here.")
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Fewer runs, in a quarter of the time.")
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
    plot: Plot = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Fit a market to daily prices, to have as many histories like them as you want."""
    from market_core.calibration import calibrating
    from tui_market.cli.progress import ProgressIfSlow
    from tui_market.reports.calibration import report_calibration
    from tui_market.reports.output import progress_bar

    with progress_bar("runs") as progress:
        result = calibrating.calibrate(
            source,
            out=out,
            quick=quick,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            simulation_progress=ProgressIfSlow(),
            **reading,
        )
    report_calibration(result, reading, as_json, plot)
    if not result.complete:
        raise KeyboardInterrupt  # Ctrl-C cut the search short, so exit with its status
