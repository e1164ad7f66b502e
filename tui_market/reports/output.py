"""The pieces that commands print: reports, JSON, warnings and progress bars.

Rich's markup is off throughout, so users' text stays text.
"""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from market_core.base.text import printable
from market_core.presentation.chart import Chart, HeatMap, Ink, in_rows
from tui_market.charts.canvas import Canvas, font_has_braille, narrow
from tui_market.charts.terminal import draw_chart, draw_legend, heat_map_canvas
from tui_market.reports.spelling import spelt_for

_MAX_WIDTH = 120
_STYLES: dict[int, str] = {
    Ink.STRONG: "bold",
    Ink.MUTED: "dim",
    Ink.FAINT: "bright_black",
    Ink.FIRST: "cyan",
    Ink.SECOND: "yellow",
    Ink.THIRD: "magenta",
    Ink.UP: "green",
    Ink.DOWN: "red",
}


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    console.width = min(console.width, _MAX_WIDTH)
    return console


class Report:
    """A report on standard output. Making one prints its title, and each method prints a part."""

    def __init__(self, title: str, subtitle: str = "") -> None:
        self._console = _console()
        self._console.print(Text(printable(title), "bold"))
        if subtitle:
            self._console.print(Text(printable(subtitle), "dim"))

    def heading(self, text: str) -> None:
        self._console.print(Text(f"\n{printable(text)}", "bold cyan"))

    def paragraph(self, text: str, style: str = "") -> None:
        self._print_indented(Text(_as_printed(text), style))

    def command(self, text: str) -> None:
        """Print a shell command on one line however long, so that it can be copied."""
        self._print_line(Text(f"  {printable(text)}"))

    def figures(self, rows: Iterable[Sequence[str | Text]]) -> None:
        """Print a list of names, each with a value and perhaps a remark."""
        grid = Table.grid(padding=(0, 2))
        grid.add_column(style="dim", no_wrap=True)
        grid.add_column(overflow="fold")
        for row in rows:
            grid.add_row(*map(_cell, row))
        if grid.rows:
            self._print_indented(grid)

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[str | Text]],
        words: Iterable[int] = (0,),
        spaced: bool = False,
    ) -> None:
        """Print a table. The columns numbered in `words` are aligned left, and the rest right."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        table.leading = int(spaced)
        table.header_style = table.border_style = "dim"
        for index, name in enumerate(header):
            table.add_column(
                _cell(name), justify="left" if index in words else "right", overflow="fold"
            )
        for row in rows:
            table.add_row(*map(_cell, row))
        self._print_indented(table)

    def _print_indented(self, content: Text | Table) -> None:
        for segments in self._console.render_lines(Padding(content, (0, 0, 0, 2)), pad=False):
            self._print_line(Text.assemble(*((each.text, each.style or "") for each in segments)))

    def _print_line(self, line: Text) -> None:
        line.plain = printable(line.plain)
        line.rstrip()
        self._console.print(line, soft_wrap=True)

    def charts(self, charts: Sequence[Chart | HeatMap], height: int = 12) -> None:
        """Draw charts, two side by side where the terminal is wide enough."""
        width = self._console.width
        for row in in_rows(charts, 2 if width >= 78 else 1):
            chart_width = (width - 2 * (len(row) - 1)) // len(row)
            drawn = [_draw_with_title(chart, chart_width, height) for chart in row]
            canvas = Canvas(width, max(part.height for part in drawn))
            for index, part in enumerate(drawn):
                place = canvas.part(index * (chart_width + 2), 0, part.width, part.height)
                place.chars[:], place.inks[:] = part.chars, part.inks
            self._console.print()
            for runs in canvas.rows():
                self._print_line(
                    Text.assemble(*((text, _STYLES.get(ink, "")) for text, ink in runs))
                )


def _as_printed(text: str) -> str:
    """Text as the output's encoding will show it, so that columns fit when α becomes alpha."""
    return spelt_for(sys.stdout.encoding or "utf-8", printable(text))


def _cell(content: str | Text) -> Text:
    return content if isinstance(content, Text) else Text(_as_printed(content))


def _draw_with_title(chart: Chart | HeatMap, width: int, height: int) -> Canvas:
    if isinstance(chart, HeatMap):
        body = heat_map_canvas(chart, width)
        canvas = Canvas(width, body.height + 2)
        canvas.chars[2:], canvas.inks[2:] = body.chars, body.inks
        canvas.write(0, 1, f"↑ {chart.y_label}   → {chart.x_label}", Ink.MUTED)
    else:
        plot_height = height + 2 if chart.wide else height
        # Three more rows hold the title, the legend and the label of the x axis.
        canvas = Canvas(width, plot_height + 3, font_has_braille())
        legend = [replace(each, label=narrow(_as_printed(each.label))) for each in chart.series]
        draw_legend(canvas, 0, 1, legend)
        draw_chart(canvas.part(0, 2, width, canvas.height - 3), chart)
        x_label = narrow(_as_printed(chart.x_label))
        canvas.write(width - len(x_label), canvas.height - 1, x_label, Ink.MUTED)
        if not any(series.label for series in chart.series):
            canvas.chars, canvas.inks = canvas.chars[1:], canvas.inks[1:]
    canvas.write(0, 0, narrow(_as_printed(chart.title)), Ink.STRONG)
    return canvas


def verdict(holds: bool | None, unknown: str = "too little data") -> Text:
    """A green "yes", a red "no", or for None the text `unknown`."""
    if holds is None:
        return Text(unknown, "dim")
    return Text("yes", "bold green") if holds else Text("no", "bold red")


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def remark(text: str, style: str = "dim") -> None:
    """Print a note to standard error, so that it never mixes with a report or with JSON."""
    _console(stderr=True).print(Text(printable(text), style), soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        remark(f"Warning: {warning}", "yellow")


def save_plot(path: Path | None, title: str, charts: Sequence[Chart | HeatMap]) -> None:
    """Save the charts as a figure, if `--plot` gave a path."""
    if path and not charts:
        warn([f"there is nothing to draw, so {path} was not written."])
    elif path:
        from tui_market.charts.figure import save_figure

        warn(save_figure(path, title, charts))
        remark(f"Saved {path}")


@contextmanager
def progress_bar(unit: str, waiting: str = "starting") -> Iterator[Callable[[float, float], None]]:
    """Give a function `show(done, total)` that displays progress on standard error.

    A terminal gets a bar. Anything else, such as a log, gets a line after 5 s and then every half
    minute.
    """
    console = _console(stderr=True)
    columns = BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    label = TextColumn("{task.description}", markup=False)
    quiet = not console.is_terminal
    with Progress(label, *columns, console=console, transient=True, disable=quiet) as bar:
        task = bar.add_task(waiting, total=None)
        started, next_line = time.monotonic(), None

        def show(done: float, total: float) -> None:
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

        yield show
