"""The order tape: the latest calls or auctions, newest first."""

from collections.abc import Iterator
from itertools import islice
from typing import TypeAlias

import numpy as np

from market_core.base.chart import Ink
from tui_market.charts.canvas import Canvas
from tui_market.live.panels.base import Panel
from tui_market.live.snapshot import MarketView, Snapshot
from tui_market.wording import brief, number, percent

Line: TypeAlias = list[tuple[str, Ink]]


class TapePanel(Panel):
    TITLE = "Order tape"

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        counts = snapshot.main.counts
        if not counts.get("calls"):
            return self.TITLE, ""
        return self.TITLE, f"{percent(counts['trades'] / counts['calls'], 0)} of calls answered"

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        view = snapshot.main
        if not view.orders:
            canvas.centre("No orders yet.")
            return
        if "caller" in view.orders:
            lines = _calls(
                view, canvas.width, show_fills=snapshot.paused or snapshot.speed.unit == "order"
            )
        else:
            lines = _auctions(view, canvas.width)
        for y, line in enumerate(islice(lines, canvas.height)):
            canvas.write_all(0, y, *line)


def _calls(view: MarketView, width: int, show_fills: bool) -> Iterator[Line]:
    orders = view.orders or {}
    id_width = len(str(view.scenario["agents"] - 1)) + 1
    time_width = len(f"{orders['time'][-1]:.2f}") + 2
    if width < time_width + id_width + 26:
        time_width = 0

    def line(time: str, agent: int, side: str, shares: float, price: str, end: str) -> list[str]:
        amounts = f"{brief(shares, 3 if shares >= 1 else 1):>7}{price:<11}"
        if width < id_width + 26:
            amounts = f"{brief(shares, 2 if shares >= 1 else 1):>6}{price.replace(' @ ', '@'):<8}"
        return [
            time.ljust(time_width)[:time_width],
            f"#{agent}".rjust(id_width),
            f" {side:<4}",
            amounts,
            end,
        ]

    columns = (
        orders[name][::-1].tolist()
        for name in ("time", "caller", "side", "volume", "price", "fills")
    )
    for time, caller, sells, volume, price, fills in zip(*columns, strict=True):
        side, at = "SELL" if sells else "BUY", f" @ {number(price)}"
        if not fills:
            yield [
                ("".join(line(f"{time:.2f}", caller, side.lower(), volume, at, " –")), Ink.MUTED)
            ]
            continue
        inks = Ink.MUTED, Ink.TEXT, Ink.DOWN if sells else Ink.UP, Ink.STRONG, Ink.SECOND
        yield list(
            zip(line(f"{time:.2f}", caller, side, volume, at, f"×{fills}"), inks, strict=True)
        )
        if show_fills:
            for index in np.flatnonzero((view.fills["time"] == time) & ~view.fills["called"])[:6]:
                shares = abs(view.fills["shares"][index])
                reply = line(
                    "", view.fills["agent"][index], "└", shares, " bought" if sells else " sold", ""
                )
                yield [("".join(reply), Ink.TEXT)]


def _auctions(view: MarketView, width: int) -> Iterator[Line]:
    day_width = max(len(str(view.day)), 3)
    has_buyers = width >= day_width + 33
    header = (
        f"{'day':>{day_width}}{'price':>8}{'move':>8}{'shares':>7}" + f"{'buyers':>8}" * has_buyers
    )
    yield [(header, Ink.MUTED)]
    columns = (
        (view.orders or {})[name][::-1].tolist()
        for name in ("day", "price", "change", "volume", "buyers")
    )
    for day, price, change, volume, buyers in zip(*columns, strict=True):
        move = percent(change, 1 if change < 1 else 0, signed=True)
        yield [
            (f"{day:>{day_width}}", Ink.MUTED),
            (f"{number(price):>8}", Ink.STRONG),
            (f"{move:>8}", Ink.UP if change >= 0 else Ink.DOWN),
            (f"{brief(volume):>7}" + f"{brief(buyers):>8}" * has_buyers, Ink.TEXT),
        ]
