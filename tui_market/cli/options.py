"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from market_core.base.errors import InputError
from tui_market.cli.completion import presets_and_files

if TYPE_CHECKING:
    from market_core.scenario.files import ScenarioLike
    from market_core.scenario.scenario import Scenario


def _checked_plot(path: Path | None) -> Path | None:
    """Refuse a `--plot` that cannot be written, before the work is done."""
    if path and path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"--plot takes a file ending in .png, .svg or .pdf; got {path}.")
    if path and not path.parent.is_dir():
        raise InputError(f"--plot: there is no folder {path.parent}. Make it first.")
    return path


SCENARIO = typer.Argument(
    metavar="SCENARIO", help="A preset's name or a TOML file.", autocompletion=presets_and_files
)
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document instead.")]
Full = Annotated[bool, typer.Option("--full", help="Add the detail to the report.")]
Plot = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Save a figure: .png, .svg or .pdf.", callback=_checked_plot),
]
Seed = Annotated[
    int | None, typer.Option(metavar="N", help="Fix the random draws; otherwise one is drawn.")
]
Days = Annotated[int | None, typer.Option(metavar="N", help="How many days to simulate.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a setting to a number, a range (0.01..0.03) or a list ([0,1.25]).",
    ),
]
StrategyFile = Annotated[
    Path | None,
    typer.Option(
        "--strategy", metavar="FILE.py", help="Let its strategy(view) trade as the guest."
    ),
]
Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Local processes (one for each core).")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use this dask.distributed cluster instead.")
]
RiskFree = Annotated[
    float,
    typer.Option(metavar="RATE", help="A year, as in 0.03, for Sharpe's and Sortino's ratios."),
]


def chosen_scenario(
    source: "ScenarioLike", settings: list[str] | None, **flags: int | None
) -> "Scenario":
    """Load a scenario with `--set` and flags such as `--seed` applied. Say so if it is slow."""
    from market_core.scenario.files import load_scenario, parse_assignments
    from tui_market.cli.progress import explain_if_slow

    given = {key: value for key, value in flags.items() if value is not None}
    scenario = load_scenario(source, **(parse_assignments(settings or []) | given))
    explain_if_slow(scenario)
    return scenario
