"""`tui-market calibrate`: fit a simulated market to real prices."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tui_market.cli.options import Full, Json, Plot, Scheduler, Workers
from tui_market.cli.reading import SOURCE, reads_a_source


@reads_a_source
def calibrate(
    source: Annotated[str, SOURCE],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.toml", help="Save the fitted market in this new file."),
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Make a rougher fit, in a quarter of the time.")
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    full: Full = False,
    as_json: Json = False,
    plot: Plot = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Fit a market to daily prices, to have as many histories like them as you want."""
    from market_core.calibration import calibrating
    from tui_market.cli.progress import ProgressIfSlow
    from tui_market.reports.output import progress_bar, show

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
    show(result, as_json, full, plot)
    if not result.complete:
        raise KeyboardInterrupt  # Ctrl-C cut the search short, so exit with its status
