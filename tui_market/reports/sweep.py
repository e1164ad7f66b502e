"""The summary of a sweep."""

from pathlib import Path

import numpy as np

from market_core.presentation.wording import counted, number
from market_core.sweeps.charts import label_of, phase_diagram
from market_core.sweeps.summary import MOST_POINTS_SUMMARISED, Sweep
from tui_market.reports.output import print_json, save_plot, warn
from tui_market.reports.report import Report

_MOST_ROWS = 40


def report_sweep(sweep: Sweep, measure: str, as_json: bool, plot: Path | None) -> None:
    """Print one measure's diagram and means, or every measure as JSON, and save any plot."""
    grid = sweep.grid
    if sweep.failed:
        warn(
            [
                f"{sweep.failed:,} of the runs failed; see the column error. The first: "
                f"{sweep.first_error}"
            ]
        )
    is_small = grid.points <= MOST_POINTS_SUMMARISED
    diagram = phase_diagram(sweep, measure) if is_small else None
    title = (
        f"{grid.scenario.name} · {grid.scenario.model.upper()} · sweep seed {grid.scenario['seed']}"
    )
    if as_json:
        print_json(sweep.to_dict())
    else:
        size = f"{counted(grid.points, 'point')} × {counted(sweep.replicates, 'replicate')}"
        report = Report(
            title, f"{size}; {counted(sweep.ran, 'run')} done now, in {number(sweep.seconds, 2)} s"
        )
        report.charts([diagram] if diagram else [])
        if len(grid.axes) > 2 and diagram:
            report.paragraph(f"Averaged over {', '.join(list(grid.axes)[2:])}.", "dim")
        if grid.points <= _MOST_ROWS:
            _print_means(report, sweep, measure)
        report.heading(f"Every run is in {sweep.folder / 'results.csv'} and .parquet")
        report.paragraph(f"Draw another with --measure: {', '.join(sweep.measures)}.", "dim")
    save_plot(plot, title, [diagram] if diagram else [])


def _print_means(report: Report, sweep: Sweep, measure: str) -> None:
    rows = []
    for point, (mean, low, high) in enumerate(np.reshape(sweep.means(measure), (3, -1)).T):
        interval = f"{number(low, 3)} to {number(high, 3)}" if np.isfinite(low) else ""
        rows.append(
            [*map(label_of, sweep.grid.settings(point).values()), number(mean, 3), interval]
        )
    report.heading(
        "Means" if sweep.replicates > 1 else "One run each: add --replicates for intervals"
    )
    interval_header = "95% interval" if sweep.replicates > 1 else ""
    report.table([*sweep.grid.axes, measure, interval_header], rows, words=())
