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
    metavar="SCENARIO",
    help="The market to simulate: a preset's name (tui-market presets lists them) or a TOML file.",
    autocompletion=presets_and_files,
)
Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of the report.")]
Full = Annotated[bool, typer.Option("--full", help="Print the full report, with all its detail.")]
Plot = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="Save the charts as a .png, .svg or .pdf file.", callback=_checked_plot
    ),
]
Seed = Annotated[
    int | None,
    typer.Option(metavar="N", help="Fix the random numbers, to get the same result again."),
]
Days = Annotated[int | None, typer.Option(metavar="N", help="How many days to simulate.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a setting, as in agents=500. Some also take a range (0.01..0.03) or a "
        "list ([0,1.25]). Repeat it for several.",
    ),
]
StrategyFile = Annotated[
    Path | None,
    typer.Option(
        "--strategy",
        metavar="FILE.py",
        help="Let the function strategy(view) in this file trade in the market.",
    ),
]
NoBraille = Annotated[
    bool, typer.Option("--no-braille", help="Draw with blocks, if the charts look garbled.")
]
Workers = Annotated[
    int | None,
    typer.Option(metavar="N", help="How many processes to use. The default is one for each core."),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="Use the Dask cluster whose scheduler is at this address."
    ),
]
RiskFree = Annotated[
    float,
    typer.Option(
        metavar="RATE",
        help="The yearly return of a safe asset, such as 0.03, for the Sharpe and Sortino ratios.",
    ),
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
