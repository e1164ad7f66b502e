"""The order tape: the latest trades, calls or auctions, newest first."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from market_core.base.arrays import Table
from market_core.presentation.chart import Ink
from market_core.presentation.wording import brief, number, percent
from market_core.trading.guest import GUEST_ID
from tui_market.charts.canvas import Canvas, Piece
from tui_market.live.panels.base import Panel
from tui_market.live.snapshot import MarketView, Snapshot

_MOST_FILLS_SHOWN = 4
_DAYS_PINNED = 500
_SPECK = 1e-4
"""A trade of less than about this part of an average agent's shares is too small to list."""
_YOU = ("YOU", Ink.CHOSEN)


class TapePanel(Panel):
    """Lists the trades or, on request, every call, answered or not."""

    TITLE = "Order tape"
    _flipped = False

    def toggle_calls(self) -> None:
        self._flipped = not self._flipped
        self.redraw()

    def _shows_calls(self, snapshot: Snapshot) -> bool:
        """Whether to list unanswered calls too. At the slowest speeds that is the default."""
        return self._flipped != (snapshot.speed.unit == "order")

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        counts, depth = snapshot.main.counts, "d depth"
        if not counts.get("calls"):
            return self.TITLE, depth
        if self._shows_calls(snapshot):
            note = f"{percent(counts['trades'] / counts['calls'], 0)} answered"
            key = "a trades only"
        else:
            least = _least_listed(snapshot.main)
            note = f"under {brief(least)} share{'' if least == 1 else 's'} hidden" if least else ""
            key = "a all"
        hints = f"{note}  {key}  {depth}", f"{note}  {key}", note, key
        return self.TITLE, self.first_that_fits(*(hint.strip() for hint in hints))

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        view, tape = snapshot.main, snapshot.main.tape or {}
        has_single_trades = bool(view.counts)
        shows_trades = has_single_trades and not self._shows_calls(snapshot)
        rows = tape.get("trades" if shows_trades else "orders")
        if not rows:
            canvas.centre("No trades yet." if view.day else "No orders yet.")
            return
        if "caller" in rows:
            if shows_trades:
                is_listed = (rows["volume"] >= _least_listed(view)) | (rows["caller"] == GUEST_ID)
                rows = {name: column[is_listed] for name, column in rows.items()}
            is_slow = snapshot.paused or snapshot.speed.unit == "order"
            lines = _calls(view, rows, canvas.width, is_slow and self._shows_calls(snapshot))
        else:
            lines = _auctions(rows, tape["guest_orders"], canvas.width)
        shown = list(islice(lines, canvas.height))
        if not any(_YOU in line for line in shown):
            shown[1:1] = _own_last_order(view, tape["guest_orders"], canvas.width >= 44)
        for y, line in enumerate(shown):
            canvas.write_all(0, y, *line)


def _least_listed(view: MarketView) -> float:
    """The fewest shares of a listed trade: a power of ten, or 0 if all trades are that small."""
    speck = _SPECK * view.scenario["shares"] / view.scenario["agents"]
    least, trades = 10.0 ** math.floor(math.log10(speck)), (view.tape or {}).get("trades")
    return least if trades and (trades["volume"] >= least).any() else 0.0


def _own_last_order(view: MarketView, orders: Table, roomy: bool) -> list[list[Piece]]:
    """The user's last order, to pin at the top, since it would scroll past in an instant."""
    if not orders or view.day - orders["day"][-1] > _DAYS_PINNED:
        return []
    day, shares, price = (orders[name][-1] for name in ("day", "shares", "price"))
    words = f" {'bought' if shares > 0 else 'sold'} {brief(abs(shares))} at {number(price)}"
    outcome = (words, Ink.UP if shares > 0 else Ink.DOWN) if shares else (" met no offer", Ink.TEXT)
    return [[_YOU, outcome, (f" on day {day:,}" if roomy else "", Ink.MUTED)]]


def _calls(view: MarketView, rows: Table, width: int, show_fills: bool) -> Iterator[list[Piece]]:
    """The tape's lines for a market in which agents call out orders."""
    id_width = max(len(str(view.scenario["agents"] - 1)) + 1, len("agent"))
    time_width = len(f"{rows['time'][-1]:.2f}") + 1
    spare = width - id_width - 23
    if spare < time_width:
        time_width = 0  # no room for that column
    has_partners = spare - time_width >= 10

    def cells(time: str, who: str, side: str, shares: str, price: str, fills: str) -> list[str]:
        return [
            time.ljust(time_width)[:time_width],
            who.rjust(id_width),
            f"  {side:<4}",
            f" {shares:>7}",
            f" {price:>8}",
            f" {fills:>9}" if has_partners else "",
        ]

    def amount(shares: float) -> str:
        return brief(shares, 3 if shares >= 1 else 1)

    yield [("".join(cells("day", "agent", "side", "shares", "price", "partners")), Ink.MUTED)]
    names = "time", "caller", "side", "volume", "price", "fills"
    for time, caller, sells, volume, price, fills in zip(
        *(rows[name][::-1].tolist() for name in names), strict=True
    ):
        # An auction has no caller: all take part.
        who = f"#{caller}" if caller >= 0 else "YOU" if caller == GUEST_ID else "all"
        side, ink = ("SELL", Ink.DOWN) if sells else ("BUY", Ink.UP)
        start, figures = (f"{time:.2f}", who), (amount(volume), number(price))
        if not fills:
            yield [("".join(cells(*start, side.lower(), *figures, "–")), Ink.MUTED)]
            continue
        inks = Ink.MUTED, Ink.CHOSEN if who == "YOU" else Ink.TEXT, ink, Ink.TEXT, ink, Ink.MUTED
        yield list(zip(cells(*start, side, *figures, str(fills)), inks, strict=True))
        if show_fills:
            replies = np.flatnonzero((view.fills["time"] == time) & ~view.fills["called"])
            for row in replies[:_MOST_FILLS_SHOWN]:
                shares, agent = view.fills["shares"][row], f"#{view.fills['agent'][row]}"
                verb = "bought" if shares > 0 else "sold"
                yield [("".join(cells("", agent, "└", amount(abs(shares)), verb, "")), Ink.TEXT)]


def _auctions(rows: Table, guest: Table, width: int) -> Iterator[list[Piece]]:
    """The tape's lines for a market with one auction a day."""
    day_width = max(len(str(rows["day"][-1])), 3)
    has_buyers = width >= day_width + 33
    header = f"{'day':>{day_width}}{'price':>9}{'move':>8}{'shares':>8}"
    yield [(header + (f"{'buyers':>8}" if has_buyers else ""), Ink.MUTED)]
    bought = dict(zip(guest["day"][-128:], guest["shares"][-128:], strict=True)) if guest else {}
    columns = (rows[name][::-1].tolist() for name in ("day", "price", "change", "volume", "buyers"))
    for day, price, change, volume, buyers in zip(*columns, strict=True):
        move = percent(change, 1 if change < 1 else 0, signed=True)
        yield [
            (f"{day:>{day_width}}", Ink.MUTED),
            (f" {number(price):>8}", Ink.STRONG),
            (f" {move:>7}", Ink.UP if change >= 0 else Ink.DOWN),
            (f" {brief(volume):>7}" + (f"{brief(buyers):>8}" if has_buyers else ""), Ink.TEXT),
        ]
        if shares := bought.get(day):
            words = f" {'bought' if shares > 0 else 'sold'} {brief(abs(shares))}"
            yield [(" " * day_width + " └ ", Ink.MUTED), _YOU, (words, Ink.TEXT)]
