"""The description of a report: its answer, and the words, tables and charts that follow it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from market_core.base.option_names import is_command_line
from market_core.presentation.chart import Chart, HeatMap, Ink


@dataclass(frozen=True)
class Inked:
    """Text in one colour."""

    text: str
    ink: Ink = Ink.TEXT


Cell: TypeAlias = str | Inked


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    words: Inked


@dataclass(frozen=True)
class Command:
    """A line to copy into a shell. It is never wrapped."""

    text: str


@dataclass(frozen=True)
class Grid:
    """Rows of cells, all of one length. The header may be empty."""

    header: list[str]
    rows: list[list[Inked]]
    word_columns: frozenset[int]
    """The columns that are aligned left. The others hold numbers, and are aligned right."""
    spaced: bool = False


@dataclass(frozen=True)
class Charts:
    """Charts for the terminal. Text and HTML leave them out, since Python has `plot()`."""

    charts: Sequence[Chart | HeatMap]
    height: int


Part: TypeAlias = Heading | Paragraph | Command | Grid | Charts


@dataclass
class Summary:
    """A report. It opens with the answer in plain words, and each method adds a part below."""

    answer: str
    subject: str = ""
    """What was measured, such as a file and its dates."""
    parts: list[Part] = field(default_factory=list)

    def heading(self, text: str) -> None:
        self.parts.append(Heading(text))

    def paragraph(self, text: str, ink: Ink = Ink.TEXT) -> None:
        self.parts.append(Paragraph(Inked(text, ink)))

    def note(self, text: str) -> None:
        """Add a paragraph in a quieter colour, such as one that defines a table's terms."""
        self.paragraph(text, Ink.MUTED)

    def command(self, text: str) -> None:
        self.parts.append(Command(text))

    def figures(self, rows: Iterable[Sequence[Cell]]) -> None:
        """Add a list of names, each with a value and perhaps a remark."""
        named = [[_inked(name, Ink.MUTED), *map(_inked, rest)] for name, *rest in rows]
        if named:
            columns = max(map(len, named))
            filled = [row + [Inked("")] * (columns - len(row)) for row in named]
            self.parts.append(Grid([], filled, frozenset(range(columns))))

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[Cell]],
        words: Iterable[int] = (0,),
        spaced: bool = False,
    ) -> None:
        """Add a table. The columns numbered in `words` are aligned left, and the rest right."""
        cells = [list(map(_inked, row)) for row in rows]
        self.parts.append(Grid(list(header), cells, frozenset(words), spaced))

    def charts(self, charts: Sequence[Chart | HeatMap], height: int = 12) -> None:
        """Add charts that are `height` lines tall, not counting their titles and labels."""
        self.parts.append(Charts(charts, height))

    def point_to_full(self, what: str) -> None:
        """Say how to see the full report, and what it adds."""
        self.note(f"{'--full' if is_command_line() else 'summary(full=True)'} adds {what}.")


def yes_or_no(holds: bool | None, unknown: str = "too little data") -> Inked:
    """A green "yes", a red "no", or for None the text `unknown`."""
    if holds is None:
        return Inked(unknown, Ink.MUTED)
    return Inked("yes", Ink.UP) if holds else Inked("no", Ink.DOWN)


def _inked(cell: Cell, ink: Ink = Ink.TEXT) -> Inked:
    return cell if isinstance(cell, Inked) else Inked(cell, ink)
