"""The canvas on which terminal charts are drawn, and small pictures made of characters."""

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
# A cell's dots make a pattern of 8 bits. These are the bits, by row and column, as in Unicode.
_BRAILLE_BITS = ((1, 8), (2, 16), (4, 32), (64, 128))
_PATTERNS = np.arange(256, dtype=np.uint32)
# Three ways to show a cell, each a table from its pattern to a character code.
_BRAILLE = _PATTERNS + 0x2800
_LIGHT_DOTS = np.full(256, ord("•"), np.uint32)
_HALVES = np.array([ord(char) for char in " ▀▄█"], np.uint32)
_HAS_UPPER_DOT = (_PATTERNS & sum(_BRAILLE_BITS[0] + _BRAILLE_BITS[1])) > 0
_HAS_LOWER_DOT = (_PATTERNS & sum(_BRAILLE_BITS[2] + _BRAILLE_BITS[3])) > 0
_HALF_BLOCKS = _HALVES[np.where(_HAS_UPPER_DOT, 1, 0) + np.where(_HAS_LOWER_DOT, 2, 0)]


def font_has_braille() -> bool:
    """Guess whether the font has braille: not on the Linux console, or if the user says so."""
    return not os.environ.get("TUI_MARKET_NO_BRAILLE") and os.environ.get("TERM") != "linux"


def narrow(text: str) -> str:
    """Make a user's text safe for a canvas, with ? for any character that is not one cell wide."""
    return "".join(char if cell_len(char) == 1 else "?" for char in printable(text))


class Canvas:
    """A grid of characters, each with an ink: a colour named by its role.

    Drawing outside the grid is ignored. Every character must be one cell wide.
    """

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
        """A window on the rows from `top` down."""
        return self.part(0, top, self.width, self.height)

    def write(self, x: int, y: int, text: str, ink: Ink = Ink.TEXT) -> int:
        """Write text from column x of row y, and return the column after it."""
        shown = text[max(-x, 0) : max(self.width - x, 0)]
        if shown and 0 <= y < self.height:
            cells = np.s_[y, max(x, 0) : max(x, 0) + len(shown)]
            self.chars[cells] = np.frombuffer(shown.encode("utf-32-le"), np.uint32)
            self.inks[cells] = ink.value
        return x + len(text)

    def write_all(self, x: int, y: int, *pieces: Piece) -> int:
        """Write pieces of text one after another, and return the column after the last."""
        for text, ink in pieces:
            x = self.write(x, y, text, ink)
        return x

    def centre(self, *lines: str) -> None:
        """Write a muted message in the middle."""
        for row, line in enumerate(lines, (self.height - len(lines)) // 2):
            self.write(max((self.width - len(line)) // 2, 0), row, line, Ink.MUTED)

    def dots(self, lit: Array, ink: Ink, light: bool = False) -> None:
        """Draw a mask that has 4 × 2 dots for each cell, replacing what those cells held.

        Without braille, a cell is a half block or, if `light`, a bullet.
        """
        patterns = np.zeros(self.chars.shape, np.uint8)
        for row, bits in enumerate(_BRAILLE_BITS):
            for column, bit in enumerate(bits):
                patterns |= lit[row::4, column::2] * np.uint8(bit)
        touched = patterns > 0
        without_braille = _LIGHT_DOTS if light else _HALF_BLOCKS
        glyphs = _BRAILLE if self.braille else without_braille
        self.chars[touched], self.inks[touched] = glyphs[patterns[touched]], ink.value

    def bars(self, fractions: Floats, ink: Ink) -> None:
        """One upright bar a column, each that fraction of the height."""
        eighths = np.ceil(np.nan_to_num(fractions) * 8 * self.height - 1e-9)
        filled = np.clip(eighths - 8 * np.arange(self.height)[::-1, None], 0, 8).astype(np.intp)
        touched = filled > 0
        self.chars[touched], self.inks[touched] = _EIGHTH_CODES[filled[touched]], ink.value

    def rows(self) -> Iterator[list[tuple[str, int]]]:
        """Yield each row as pieces of text, each with its ink."""
        if not self.width:
            return
        text = self.chars.tobytes().decode("utf-32-le")
        changes = self.inks[:, 1:] != self.inks[:, :-1]
        for y, inks in enumerate(self.inks.tolist()):
            line = text[y * self.width : (y + 1) * self.width]
            cuts = [0, *(changes[y].nonzero()[0] + 1).tolist(), self.width]
            yield [(line[start:end], inks[start]) for start, end in pairwise(cuts)]


def sparklines(rows: Floats, levels: int = 8) -> list[str]:
    """Draw each row of numbers as a line of small bars, scaled to its own range."""
    low, span = rows.min(axis=1, keepdims=True), np.ptp(rows, axis=1, keepdims=True)
    heights = np.where(span > 1e-12, (rows - low) / np.maximum(span, 1e-12), 0.4)
    codes = _EIGHTH_CODES[1 + np.round(np.nan_to_num(heights) * (levels - 1)).astype(np.intp)]
    return [row.tobytes().decode("utf-32-le") for row in codes]


def meter(fraction: float, width: int) -> str:
    """Draw a horizontal bar over that fraction of the width, to half a cell."""
    whole, half = divmod(round(min(max(fraction, 0), 1) * width * 2), 2)
    return "━" * whole + "╸" * half
