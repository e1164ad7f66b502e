"""What commands put out: a result's report or JSON, its figure, warnings and progress bars."""

import json
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.text import Text

from market_core.base.text import printable
from market_core.presentation.chart import Chart, HeatMap
from market_core.presentation.presentable import Presentable
from tui_market.reports.printing import console, print_summary


def show(result: Presentable, as_json: bool, full: bool, plot: Path | None) -> None:
    """Print a result's warnings and then its report or its JSON, and save its figure if asked."""
    warn(getattr(result, "warnings", ()))
    if as_json:
        print_json(result.to_dict())
    else:
        print_summary(result.describe(full), on_one_screen=not full)
    if plot:
        save_plot(plot, *result.describe_plot())


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def remark(text: str, style: str = "dim") -> None:
    """Print a note to standard error, so that it never mixes with a report or with JSON."""
    console(stderr=True).print(Text(printable(text), style), soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        remark(f"Warning: {warning}", "yellow")


def save_plot(path: Path | None, title: str, charts: Sequence[Chart | HeatMap]) -> None:
    """Save the charts as a figure, if `--plot` gave a path."""
    if path and not charts:
        warn([f"there is nothing to draw, so {path} was not written."])
    elif path:
        from market_core.presentation.figure import save_figure

        warn(save_figure(path, title, charts))
        remark(f"Saved {path}")


@contextmanager
def progress_bar(unit: str, waiting: str = "starting") -> Iterator[Callable[[float, float], None]]:
    """Give a function `update(done, total)` that displays progress on standard error.

    A terminal gets a bar. Anything else, such as a log, gets a line after 5 s and then every half
    minute.
    """
    errors = console(stderr=True)
    columns = BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    label = TextColumn("{task.description}", markup=False)
    quiet = not errors.is_terminal
    with Progress(label, *columns, console=errors, transient=True, disable=quiet) as bar:
        task = bar.add_task(waiting, total=None)
        started, next_line = time.monotonic(), None

        def update(done: float, total: float) -> None:
            nonlocal next_line
            text = f"{int(done):,} of {int(total):,} {unit}"
            bar.update(task, completed=done, total=total, description=text)
            now = time.monotonic()
            if next_line is None:
                next_line = now + 5  # from the first report of work, so after any compiling
            if quiet and now > next_line and done < total:
                next_line = now + 30
                line = f"{text} after {now - started:,.0f} s"
                if seconds_left := bar.tasks[0].time_remaining:
                    line += f", {seconds_left:,.0f} s left"
                remark(line)

        yield update
