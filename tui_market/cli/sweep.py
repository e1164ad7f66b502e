"""`tui-market sweep`: run a scenario over a grid of settings."""

from pathlib import Path
from typing import Annotated

import typer

from market_core.base.errors import InputError, MarketError, require_choice
from tui_market.cli.options import (
    SCENARIO,
    Days,
    Json,
    Plot,
    Scheduler,
    Seed,
    Settings,
    Workers,
    chosen_scenario,
)


def sweep(
    scenario: Annotated[str, SCENARIO],
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="A new folder, or this sweep's own to go on.")
    ],
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="A,B,C or START:STOP:STEP. Repeat it for a grid."),
    ] = None,
    settings: Settings = None,
    replicates: Annotated[int, typer.Option(metavar="R", help="Runs at each point.")] = 1,
    days: Days = None,
    seed: Seed = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    measure: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="What to draw, such as hurst (the model's choice)."),
    ] = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Run a grid of scenarios, and draw the phase diagram."""
    from market_core.scenario.files import parse_assignments
    from market_core.sweeps import sweeping
    from market_core.sweeps.measures import measure_names
    from tui_market.cli.progress import resumable_runs
    from tui_market.reports.output import warn
    from tui_market.reports.sweep import report_sweep

    chosen = chosen_scenario(scenario, settings, seed=seed, days=days)
    axes = parse_assignments(vary or [], "--vary")
    if len(axes) < len(vary or []):
        raise InputError("--vary names one key twice. Give all its values at once, as KEY=A,B,C.")
    for key in axes.keys() & parse_assignments(settings or []).keys():
        raise InputError(f"{key} has both --set and --vary. Leave one out.")
    if measure:
        require_choice("measure", measure, measure_names(chosen))
    with resumable_runs() as progress:
        result = sweeping.sweep(
            chosen,
            axes,
            out=out,
            replicates=replicates,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    report_sweep(result, measure or chosen.declaration.order_parameter, as_json, plot)
    warn(result.warnings)
    if result.failed == result.runs:
        raise MarketError("Every run failed.")
