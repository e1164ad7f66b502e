"""Lay a summary out as lines of text, for the terminal and for `summary()` alike."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import TypeAlias

from market_core.base.text import printable
from market_core.presentation.chart import Ink
from market_core.presentation.summary import (
    Charts,
    Command,
    Grid,
    Heading,
    Inked,
    Paragraph,
    Summary,
)

Line: TypeAlias = list[Inked]

_INDENT = "  "
_COLUMN_GAP = "  "
_WORD_WITH_ITS_SPACES = re.compile(r" *[^ ]+")


def as_text(summary: Summary, width: int = 100) -> str:
    """The summary without colours or charts."""
    lines = (each for each in Layout(width).lines(summary) if not isinstance(each, Charts))
    return "\n".join("".join(piece.text for piece in line).rstrip() for line in lines)


@dataclass(frozen=True)
class Layout:
    """Wraps words and aligns tables to fit a width, which is counted in a terminal's cells."""

    width: int
    spell: Callable[[str], str] = str
    """Replaces the characters that the output cannot show, before anything is measured."""

    def lines(self, summary: Summary) -> Iterator[Line | Charts]:
        """Yield the summary's lines. Charts are passed on in their place, for a terminal."""
        yield from self._wrapped(Inked(summary.answer, Ink.STRONG))
        if summary.subject:
            yield from self._wrapped(Inked(summary.subject, Ink.MUTED))
        for part in summary.parts:
            match part:
                case Heading(text):
                    yield []
                    yield from self._wrapped(Inked(text, Ink.FIRST))
                case Paragraph(words):
                    yield from self._wrapped(words, _INDENT)
                case Command(text):
                    yield [Inked(_INDENT + self._shown(text))]
                case Grid():
                    yield from self._grid(part)
                case Charts():
                    yield part

    def _shown(self, text: str) -> str:
        return self.spell(printable(text))

    def _wrapped(self, words: Inked, indent: str = "") -> Iterator[Line]:
        for line in _wrap(self._shown(words.text), self.width - len(indent)):
            yield [Inked(indent + line, words.ink)]

    def _grid(self, grid: Grid) -> Iterator[Line]:
        header = [[Inked(name, Ink.MUTED) for name in grid.header]] if grid.header else []
        rows = [
            [Inked(self._shown(cell.text), cell.ink) for cell in row] for row in header + grid.rows
        ]
        columns = [[cell.text for cell in column] for column in zip(*rows, strict=True)]
        gaps = len(_COLUMN_GAP) * (len(columns) - 1)
        widths = _column_widths(columns, self.width - len(_INDENT) - gaps)
        for index, row in enumerate(rows):
            if grid.spaced and index > len(header):
                yield []
            yield from _row_lines(row, widths, grid.word_columns)
            if header and index == 0:
                rule = self._shown("─") * (sum(widths) + gaps)
                yield [Inked(_INDENT + rule, Ink.MUTED)]


def _row_lines(row: list[Inked], widths: list[int], word_columns: frozenset[int]) -> Iterator[Line]:
    """Yield a row of a table, on as many lines as its longest cell needs."""
    wrapped = [_wrap(cell.text, width) for cell, width in zip(row, widths, strict=True)]
    for texts in zip_longest(*wrapped, fillvalue=""):
        line = []
        for column, text in enumerate(texts):
            padding = " " * (widths[column] - _cells(text))
            aligned = text + padding if column in word_columns else padding + text
            line.append(Inked((_COLUMN_GAP if column else _INDENT) + aligned, row[column].ink))
        yield line


def _column_widths(columns: list[list[str]], room: int) -> list[int]:
    """Narrow the widest columns until all fit. Words are split only if nothing else will do."""
    widths = [max(map(_cells, column)) for column in columns]
    longest_words = [max(map(_cells, " ".join(column).split(" "))) for column in columns]
    for floors in (longest_words, [2] * len(columns)):
        while sum(widths) > room:
            can_narrow = [index for index, floor in enumerate(floors) if widths[index] > floor]
            if not can_narrow:
                break
            widths[max(can_narrow, key=widths.__getitem__)] -= 1
    return widths


def _wrap(text: str, width: int) -> list[str]:
    """Break text at spaces, and inside any word that is wider than a line.

    The standard `textwrap` counts characters, but a Chinese or Japanese one takes two cells.
    """
    if _cells(text) <= width:
        return [text]
    lines = [""]
    for word in _WORD_WITH_ITS_SPACES.findall(text):
        if _cells(lines[-1] + word) <= width:
            lines[-1] += word
            continue
        if lines[-1]:
            lines.append("")
        for char in word.lstrip(" "):
            if lines[-1] and _cells(lines[-1] + char) > width:
                lines.append("")
            lines[-1] += char
    return lines


def _cells(text: str) -> int:
    """How many cells of a terminal the text takes."""
    if text.isascii():
        return len(text)
    spacing = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)
