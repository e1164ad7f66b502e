"""`tui-market logperiodic`: look for the log-periodic signature of a bubble."""

from typing import Annotated, Any

import typer

from tui_market.cli.options import Full, Json, Plot
from tui_market.cli.reading import SOURCE, reads_a_source


@reads_a_source
def logperiodic(
    source: Annotated[str, SOURCE],
    form: Annotated[
        str,
        typer.Option(metavar="log-price|thesis", help="Fit the log of the price, or the price."),
    ] = "log-price",
    omega: Annotated[
        float | None, typer.Option(metavar="W", help="Fix how fast the swings quicken.")
    ] = None,
    confidence: Annotated[
        bool,
        typer.Option("--confidence", help="Day by day, the share of windows that show a bubble."),
    ] = False,
    walk_forward: Annotated[
        bool,
        typer.Option(
            "--walk-forward", help="Refit step by step on the past alone, and keep score."
        ),
    ] = False,
    step: Annotated[
        float | None, typer.Option(metavar="DAYS", help="The time between walk-forward fits (7).")
    ] = None,
    window: Annotated[
        float | None, typer.Option(metavar="DAYS", help="How much of the past each fit sees (730).")
    ] = None,
    horizon: Annotated[
        float | None, typer.Option(metavar="DAYS", help="How far ahead an alarm looks (60).")
    ] = None,
    crash: Annotated[
        float | None,
        typer.Option(metavar="FRACTION", help="The fall that counts as a crash (0.1)."),
    ] = None,
    full: Full = False,
    as_json: Json = False,
    plot: Plot = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Fit the log-periodic signature of a bubble."""
    from market_core.bubbles import precursors
    from tui_market.cli.progress import ProgressIfSlow
    from tui_market.reports.output import progress_bar, show

    with progress_bar("dates", "fitting") as progress:
        result = precursors.logperiodic(
            source,
            form=form,
            omega=omega,
            walk_forward=walk_forward,
            step=step,
            window=window,
            horizon=horizon,
            crash=crash,
            confidence=confidence,
            progress=progress,
            simulation_progress=ProgressIfSlow(),
            **reading,
        )
    show(result, as_json, full, plot)
