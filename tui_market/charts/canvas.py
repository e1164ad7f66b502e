"""A grid of characters, each with an ink."""

import os
from collections.abc import Iterator
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from rich.cells import cell_len

from market_core.base.arrays import Array, Floats
from market_core.base.text import printable
from market_core.presentation.chart import Ink

Piece: TypeAlias = tuple[str, Ink]

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_EIGHTH_CODES = np.array([ord(char) for char in _EIGHTHS], np.uint32)
_BRAILLE_BITS = ((1, 8), (2, 16), (4, 32), (64, 128))
_PATTERNS = np.arange(256, dtype=np.uint32)
_BRAILLE = _PATTERNS + 0x2800
_LIGHT_DOTS = np.full(256, ord("•"), np.uint32)
_HALVES = np.array([ord(char) for char in " ▀▄█"], np.uint32)
_HALF_BLOCKS = _HALVES[(_PATTERNS & 0x1B > 0) + 2 * (_PATTERNS & 0xE4 > 0)]


def font_has_braille() -> bool:
    """The Linux console's fonts have none; elsewhere only the user can tell."""
    return not os.environ.get("TUI_MARKET_NO_BRAILLE") and os.environ.get("TERM") != "linux"


def narrow(text: str) -> str:
    """A user's text, made safe for a canvas."""
    return "".join(char if cell_len(char) == 1 else "?" for char in printable(text))


class Canvas:
    """Drawing outside it is ignored. Every character must be one cell wide."""

    def __init__(self, width: int, height: int, braille: bool = True, colour: bool = True) -> None:
        self.braille, self.colour = braille, colour
        self.chars: Array = np.full((max(height, 0), max(width, 0)), ord(" "), np.uint32)
        self.inks: Array = np.zeros(self.chars.shape, np.uint8)

    @property
    def width(self) -> int:
        return int(self.chars.shape[1])

    @property
    def height(self) -> int:
        return int(self.chars.shape[0])

    def part(self, left: int, top: int, width: int, height: int) -> "Canvas":
        """A window on this canvas: drawing on one draws on both."""
        left, top = max(left, 0), max(top, 0)
        area = np.s_[top : top + max(height, 0), left : left + max(width, 0)]
        window = Canvas(0, 0, self.braille, self.colour)
        window.chars, window.inks = self.chars[area], self.inks[area]
        return window

    def below(self, top: int) -> "Canvas":
        return self.part(0, top, self.width, self.height)

    def write(self, x: int, y: int, text: str, ink: Ink = Ink.TEXT) -> int:
        """Returns the column after the text."""
        shown = text[max(-x, 0) : max(self.width - x, 0)]
        if shown and 0 <= y < self.height:
            cells = np.s_[y, max(x, 0) : max(x, 0) + len(shown)]
            self.chars[cells] = np.frombuffer(shown.encode("utf-32-le"), np.uint32)
            self.inks[cells] = ink.value
        return x + len(text)

    def write_all(self, x: int, y: int, *pieces: Piece) -> int:
        for text, ink in pieces:
            x = self.write(x, y, text, ink)
        return x

    def centre(self, *lines: str) -> None:
        for row, line in enumerate(lines, (self.height - len(lines)) // 2):
            self.write(max((self.width - len(line)) // 2, 0), row, line, Ink.MUTED)

    def dots(self, lit: Array, ink: Ink, light: bool = False) -> None:
        """Draw a mask of 4 × 2 dots a cell. A cell has one ink, so it shows its last layer."""
        patterns = np.zeros(self.chars.shape, np.uint8)
        for row, bits in enumerate(_BRAILLE_BITS):
            for column, bit in enumerate(bits):
                patterns |= lit[row::4, column::2] * np.uint8(bit)
        touched = patterns > 0
        glyphs = _BRAILLE if self.braille else _LIGHT_DOTS if light else _HALF_BLOCKS
        self.chars[touched], self.inks[touched] = glyphs[patterns[touched]], ink.value

    def bars(self, fractions: Floats, ink: Ink) -> None:
        """One upright bar a column, each that fraction of the height."""
        eighths = np.ceil(np.nan_to_num(fractions) * 8 * self.height - 1e-9)
        filled = np.clip(eighths - 8 * np.arange(self.height)[::-1, None], 0, 8).astype(np.intp)
        touched = filled > 0
        self.chars[touched], self.inks[touched] = _EIGHTH_CODES[filled[touched]], ink.value

    def rows(self) -> Iterator[list[tuple[str, int]]]:
        """Each row as runs of one ink."""
        if not self.width:
            return
        text = self.chars.tobytes().decode("utf-32-le")
        changes = self.inks[:, 1:] != self.inks[:, :-1]
        for y, inks in enumerate(self.inks.tolist()):
            line = text[y * self.width : (y + 1) * self.width]
            cuts = [0, *(changes[y].nonzero()[0] + 1).tolist(), self.width]
            yield [(line[start:end], inks[start]) for start, end in pairwise(cuts)]


def sparklines(rows: Floats, levels: int = 8) -> list[str]:
    """Each row scaled to its own range."""
    low, span = rows.min(axis=1, keepdims=True), np.ptp(rows, axis=1, keepdims=True)
    heights = np.where(span > 1e-12, (rows - low) / np.maximum(span, 1e-12), 0.4)
    codes = _EIGHTH_CODES[1 + np.round(np.nan_to_num(heights) * (levels - 1)).astype(np.intp)]
    return [row.tobytes().decode("utf-32-le") for row in codes]


def meter(fraction: float, width: int) -> str:
    """A level bar, without its empty part."""
    whole, half = divmod(round(min(max(fraction, 0), 1) * width * 2), 2)
    return "━" * whole + "╸" * half
