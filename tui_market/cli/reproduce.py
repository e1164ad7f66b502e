"""`tui-market reproduce`: rerun the thesis's experiments."""

from pathlib import Path
from typing import Annotated

import typer

from tui_market.cli.options import Full, Json, Plot, Scheduler, Seed, Workers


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
    full: Full = False,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Rerun the thesis's experiments, and compare."""
    from market_core.experiments import reproducing
    from tui_market.cli.progress import resumable_runs
    from tui_market.reports.output import remark, show

    if only_list:
        _list_experiments(as_json)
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
    if result.folder:
        from market_core.experiments.report_files import write_report

        write_report(result, result.folder)
        remark(f"Saved the data, the figures and report.md in {result.folder}")
    show(result, as_json, full, plot)


def _list_experiments(as_json: bool) -> None:
    from market_core.experiments.catalogue import EXPERIMENTS
    from market_core.experiments.summary import describe_experiments
    from tui_market.reports.output import print_json
    from tui_market.reports.printing import print_summary

    if not as_json:
        print_summary(describe_experiments(EXPERIMENTS.values()))
        return
    listed = [
        {
            "name": each.name,
            "title": each.title,
            "claims": [claim.id for claim in each.claims],
            "quick": each.quick is not None,
        }
        for each in EXPERIMENTS.values()
    ]
    print_json({"experiments": listed})
