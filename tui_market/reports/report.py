"""The pieces that commands print: reports, JSON, warnings and progress bars.

Rich's markup is off throughout, so users' text stays text.
"""

from collections.abc import Iterable, Sequence

from rich import box
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from market_core.base.text import printable
from market_core.presentation.chart import Chart, HeatMap, in_rows
from market_core.presentation.summary import Inked
from tui_market.charts.canvas import Canvas
from tui_market.reports.printing import _STYLES, _as_printed, _draw_with_title
from tui_market.reports.printing import console as _console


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

    def figures(self, rows: Iterable[Sequence[str | Text | Inked]]) -> None:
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
        rows: Iterable[Sequence[str | Text | Inked]],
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


def _cell(content: str | Text | Inked) -> Text:
    if isinstance(content, Inked):
        return Text(content.text, _STYLES.get(content.ink, ""))
    return content if isinstance(content, Text) else Text(_as_printed(content))


def verdict(holds: bool | None, unknown: str = "too little data") -> Text:
    """A green "yes", a red "no", or for None the text `unknown`."""
    if holds is None:
        return Text(unknown, "dim")
    return Text("yes", "bold green") if holds else Text("no", "bold red")
