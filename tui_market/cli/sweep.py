"""`tui-market sweep`: run a scenario over a grid of settings."""

from pathlib import Path
from typing import Annotated

import typer

from market_core.base.errors import InputError, MarketError, require_choice
from tui_market.cli.options import (
    SCENARIO,
    Days,
    Full,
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
        Path, typer.Option(metavar="DIR", help="Where to store the runs. Give it again to resume.")
    ],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help="A setting and its values, as A,B,C or START:STOP:STEP. Repeat it for a grid.",
        ),
    ] = None,
    settings: Settings = None,
    replicates: Annotated[
        int, typer.Option(metavar="R", help="How many runs to make with each value.")
    ] = 1,
    days: Days = None,
    seed: Seed = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    measure: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="What to report, such as kurtosis. --full lists the measures."
        ),
    ] = None,
    full: Full = False,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Run a grid of scenarios, and draw the phase diagram."""
    from market_core.scenario.files import parse_assignments
    from market_core.sweeps import sweeping
    from market_core.sweeps.measures import measure_names
    from tui_market.cli.progress import resumable_runs
    from tui_market.reports.output import show, warn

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
    if result.failed:
        warn([result.failure_warning])
    show(result.showing(measure) if measure else result, as_json, full, plot)
    if result.failed == result.runs:
        raise MarketError("Every run failed.")
