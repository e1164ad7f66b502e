"""Write a summary as HTML, which is how a notebook shows it."""

from html import escape

from market_core.base.text import printable
from market_core.presentation.chart import Ink
from market_core.presentation.summary import (
    Charts,
    Command,
    Grid,
    Heading,
    Inked,
    Paragraph,
    Part,
    Summary,
)

# These read well on light and dark pages alike.
_STYLES = {
    Ink.STRONG: "font-weight:bold",
    Ink.MUTED: "opacity:0.7",
    Ink.UP: "color:#009E73",
    Ink.DOWN: "color:#D55E00",
}


def as_html(summary: Summary) -> str:
    """The summary without its charts. Users' text, such as a column's name, stays text."""
    opening = [Paragraph(Inked(summary.answer, Ink.STRONG))]
    if summary.subject:
        opening.append(Paragraph(Inked(summary.subject, Ink.MUTED)))
    body = "\n".join(filter(None, map(_part, [*opening, *summary.parts])))
    # The classes stop notebooks from reading text between two $ signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">\n{body}\n</div>'


def _part(part: Part) -> str:
    match part:
        case Heading(text):
            return f"<h4>{_escaped(text)}</h4>"
        case Paragraph(words):
            return f"<p>{_span(words)}</p>"
        case Command(text):
            return f"<pre>{_escaped(text)}</pre>"
        case Grid():
            return _table(part)
        case Charts():
            return ""


def _table(grid: Grid) -> str:
    def row(tag: str, cells: list[Inked]) -> str:
        sides = ("left" if index in grid.word_columns else "right" for index in range(len(cells)))
        tagged = (
            f'<{tag} style="text-align:{side}">{_span(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )
        return f"<tr>{''.join(tagged)}</tr>"

    header = row("th", list(map(Inked, grid.header))) if grid.header else ""
    return f"<table>{header}{''.join(row('td', cells) for cells in grid.rows)}</table>"


def _span(words: Inked) -> str:
    text, style = _escaped(words.text), _STYLES.get(words.ink, "")
    if "─" in text:  # a picture made of characters, which must keep its shape
        style += ";font-family:monospace;white-space:pre"
    return f'<span style="{style}">{text}</span>' if style else text


def _escaped(text: str) -> str:
    return escape(printable(text))
