"""How the user is doing as a trader."""

from market_core.presentation.chart import Ink
from tui_market.charts.canvas import Canvas, Piece
from tui_market.live.panels.base import Panel
from tui_market.live.snapshot import GuestView, MarketView, Snapshot
from tui_market.wording import brief, percent


class GuestPanel(Panel):
    """The user's stake before the first order, and position and profit after it."""

    TITLE = "You"

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        if not (guest := snapshot.main.guest):
            return self.TITLE, ""
        title = "Your strategy" if guest.strategy_runner else self.TITLE
        if guest.has_rewound:
            title += " (rewound)"
        keys = "< sell  > buy" if guest.result.orders else "< sell  > buy  { } stake"
        return title, "" if guest.strategy_runner else keys

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        view = snapshot.main
        if not view.guest:
            return
        rows = _result_rows(view.guest, view) if view.guest.result.orders else _stake_rows(view)
        if view.guest.waiting_order is not None:
            order = f"{percent(view.guest.waiting_order, 0)} at next open"
            rows = {"order": [(order, Ink.SECOND)]} | rows
        for y, (name, pieces) in enumerate(rows.items()):
            canvas.write_all(
                0, y, (name.ljust(14 if canvas.width >= 40 else 9), Ink.MUTED), *pieces
            )


def _stake_rows(view: MarketView) -> dict[str, list[Piece]]:
    scenario, stake = view.scenario, view.settings["stake"]
    cash = 2 * stake * scenario["cash"] / scenario["agents"]
    return {
        "stake": [(brief(cash), Ink.STRONG), (" in cash", Ink.MUTED)],
        "": [(f"{stake:g} × an agent's", Ink.MUTED)],
    }


def _result_rows(guest: GuestView, view: MarketView) -> dict[str, list[Piece]]:
    result = guest.result

    def gain(fraction: float) -> Piece:
        return percent(fraction, 2, signed=True), Ink.DOWN if fraction < 0 else Ink.UP

    def figure(value: float, words: str = "") -> list[Piece]:
        return [(brief(value), Ink.STRONG), (words, Ink.MUTED)]

    return {
        "stock": [
            (percent(result.in_stock, 0), Ink.STRONG),
            (", ", Ink.MUTED),
            *figure(result.shares, " shares"),
        ],
        "cash": figure(result.cash if result.in_stock < 1 - 1e-9 else 0),
        "profit": [gain(result.gain), ("  " + brief(result.profit), Ink.STRONG)],
        "holding": [gain(result.holding_gain), (" all in", Ink.MUTED)],
        "fixed": [gain(result.fixed_gain), (" half in", Ink.MUTED)],
        "impact": [("cost ", Ink.MUTED), *figure(result.impact_cost)],
        "rank": [
            (f"{result.rank:,}", Ink.STRONG),
            (f" of {view.scenario['agents'] + 1:,}", Ink.MUTED),
        ],
    }
