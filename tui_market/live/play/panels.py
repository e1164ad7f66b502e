"""What a round's screen draws: its first line, the price, the position, and the two values."""

import numpy as np

from market_core.base.arrays import Floats
from market_core.presentation.chart import Chart, Ink, Mark, Series, Tag
from market_core.presentation.wording import counted, fixed, number, percent
from tui_market.charts.canvas import Canvas, Piece, meter, narrow
from tui_market.charts.terminal import TAG_ROOM, draw_chart, draw_legend
from tui_market.live.panels.base import Drawing
from tui_market.live.play.round import FIRST_VALUE, Standing

_FEWEST_DAYS_SHOWN = 100


class RoundDrawing(Drawing):
    """A drawing of a round. It never gets a snapshot of the live view, and draws a `Standing`."""

    standing: Standing | None = None
    braille = True

    def show_standing(self, standing: Standing | None) -> None:
        self.standing = standing
        self.redraw()

    def draw_waiting(self, canvas: Canvas) -> None:
        canvas.braille = self.braille
        if self.standing:
            self.draw_standing(canvas, self.standing)

    def draw_standing(self, canvas: Canvas, standing: Standing) -> None:
        raise NotImplementedError


class DayLine(RoundDrawing):
    """The first line: the market, the day, and how much of the round is left."""

    def __init__(self, market_name: str) -> None:
        super().__init__()
        self._market_name = narrow(market_name)[:24]

    def draw_waiting(self, canvas: Canvas) -> None:
        canvas.write(0, 0, self._market_name, Ink.STRONG)
        super().draw_waiting(canvas)

    def draw_standing(self, canvas: Canvas, standing: Standing) -> None:
        digits = len(f"{standing.days:,}")
        day = f"day {standing.day:,} of {standing.days:,}".ljust(2 * digits + 10)
        left = counted(standing.days - standing.day, "day").rjust(digits + 7) + " left"
        x = canvas.write_all(
            len(self._market_name), 0, (f" · seed {standing.seed}   ", Ink.MUTED), (day, Ink.STRONG)
        )
        width = max(canvas.width - x - len(left), 0)
        canvas.write_all(x, 0, ("─" * width, Ink.FAINT), (left, Ink.TEXT))
        canvas.write(x, 0, meter(standing.day / standing.days, width), Ink.FIRST)


class RoundPrice(RoundDrawing):
    """The latest prices with the player's trades or, at the end, those of the whole round."""

    BORDER_TITLE = "Price"

    def draw_standing(self, canvas: Canvas, standing: Standing) -> None:
        closes = np.append(standing.history, standing.prices)
        days = np.arange(-len(standing.history), standing.day + 1, dtype=float)
        span = max(canvas.width - TAG_ROOM, _FEWEST_DAYS_SHOWN)
        first = max(0 if standing.is_over else standing.day - span, days[0])
        closes, days = closes[days >= first], days[days >= first]
        lines = [Series(days, closes, ink=Ink.TEXT)]
        trades = standing.trades
        ends = [day for day, _ in trades[1:]] + [standing.day]
        for (start, is_purchase), end in zip(trades, ends, strict=False):
            if is_purchase and end > first:
                held = (days >= start) & (days <= end)
                lines.append(Series(days[held], closes[held], ink=Ink.UP))
        marks = [
            Mark(day, *(("▲", Ink.UP) if is_purchase else ("▼", Ink.DOWN)), standing.prices[day])
            for day, is_purchase in trades
            if day >= first
        ]
        tag = Tag(closes[-1], number(closes[-1]), Ink.UP_TAG)
        if closes[-1] < closes[-2]:
            tag = Tag(tag.y, tag.text, Ink.DOWN_TAG)
        legend = [("▲", Ink.UP), (" you bought  ", Ink.MUTED), ("▼", Ink.DOWN)]
        x = canvas.write_all(0, 0, *legend, (" you sold  ", Ink.MUTED))
        if canvas.colour:
            canvas.write_all(x, 0, ("──", Ink.UP), (" in stock", Ink.MUTED))
        chart = Chart("", lines, log_y=True, x_range=(first, standing.day), marks=marks, tag=tag)
        draw_chart(canvas.below(1), chart)


class Position(RoundDrawing):
    """Whether the player is in or out, and the player's value beside holding's."""

    BORDER_TITLE = "Your position"

    def draw_standing(self, canvas: Canvas, standing: Standing) -> None:
        lead = np.round(standing.values[-1]) - np.round(standing.holding[-1])  # as they are shown
        gap = fixed(abs(lead), 0)
        place = (f"{gap} ahead", Ink.UP) if lead > 0 else (f"{gap} behind", Ink.DOWN)
        rows = [
            _position(standing),
            [],
            _value("You", Ink.FIRST, standing.values),
            _value("Holding", Ink.SECOND, standing.holding),
            [],
            [("You are ", Ink.MUTED), ("level", Ink.TEXT) if gap == "0" else place],
        ]
        if canvas.height < len(rows):
            rows = [row for row in rows if row]
        for y, row in enumerate(rows, max((canvas.height - len(rows)) // 2, 0)):
            canvas.write_all(0, y, *row)


class Race(RoundDrawing):
    """The player's value and holding's, since day 0."""

    BORDER_TITLE = "You, and a rival who just holds"

    def draw_standing(self, canvas: Canvas, standing: Standing) -> None:
        days = np.arange(standing.day + 1, dtype=float)
        lines = [
            Series(days, standing.holding, "holding: all in from day 0", Ink.SECOND, "dotted"),
            Series(days, standing.values, "you", Ink.FIRST),
        ]
        draw_legend(canvas, 0, 0, lines[::-1])
        chart = Chart(
            "",
            lines,
            x_range=(0, min(max(standing.day, _FEWEST_DAYS_SHOWN), standing.days)),
            y_range=(0.98 * FIRST_VALUE, 1.02 * FIRST_VALUE),
            tag=Tag(standing.values[-1], fixed(standing.values[-1], 0), Ink.CHOSEN),
        )
        draw_chart(canvas.below(1), chart, x_labels=canvas.height >= 10)


def _position(standing: Standing) -> list[Piece]:
    if standing.wants_stock:
        doing = "in stock" if standing.is_in_stock else "as the next day starts"
        return [(" ALL IN ", Ink.UP_TAG), (f" {doing}", Ink.TEXT)]
    doing = "as the next day starts" if standing.is_in_stock else "in cash"
    return [(" ALL OUT ", Ink.CHOSEN), (f" {doing}", Ink.TEXT)]


def _value(name: str, ink: Ink, values: Floats) -> list[Piece]:
    gain = values[-1] / values[0] - 1
    return [
        (name.ljust(8), ink),
        (fixed(values[-1], 0).rjust(9), Ink.STRONG),
        (percent(gain, signed=True).rjust(10), Ink.DOWN if gain < 0 else Ink.UP),
    ]
