"""How the user is doing as a trader."""

import math
from textwrap import wrap

from market_core.presentation.chart import Ink
from market_core.presentation.wording import brief, fixed, percent
from market_core.trading.guest import NOTABLE_IMPACT, GuestResult
from tui_market.charts.canvas import Canvas, Piece
from tui_market.live.panels.base import Panel
from tui_market.live.snapshot import MarketView, Snapshot


class GuestPanel(Panel):
    """The user's stake before the first order, and position and profit after it."""

    TITLE = "You"

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        if not (guest := snapshot.main.guest):
            return self.TITLE, ""
        title = "Your strategy" if guest.strategy_runner else self.TITLE
        if guest.advantages:
            flagged = f"{title} ({', '.join(guest.advantages)})"
            title = self.first_that_fits(flagged) or f"{title} (unfair)"
        keys = "< sell  > buy" if guest.result.orders else "< sell  > buy  { } stake"
        return title, "" if guest.strategy_runner else keys

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        view = snapshot.main
        if not view.guest:
            return
        result = view.guest.result
        rows = _result_rows(result) if result.orders else _stake_rows(view)
        if view.guest.waiting_order is not None:
            order = f"{percent(view.guest.waiting_order, 0)} at next open"
            rows = {"order": [(order, Ink.SECOND)]} | rows
        for y, (name, pieces) in enumerate(rows.items()):
            canvas.write_all(0, y, (name.ljust(9), Ink.MUTED), *pieces)
        if abs(result.impact_cost) > NOTABLE_IMPACT * result.stake:
            warning = "Your orders moved the price, so holding is no fair test."
            for y, line in enumerate(wrap(warning, max(canvas.width, 1)), len(rows)):
                canvas.write(0, y, line, Ink.SECOND)


def _stake_rows(view: MarketView) -> dict[str, list[Piece]]:
    scenario, stake = view.scenario, view.settings["stake"]
    cash = 2 * stake * scenario["cash"] / scenario["agents"]
    return {
        "stake": [(brief(cash), Ink.STRONG), (" in cash", Ink.MUTED)],
        "": [(f"{stake:g} × an agent's", Ink.MUTED)],
    }


def _result_rows(result: GuestResult) -> dict[str, list[Piece]]:
    """Stock and cash make the worth; less the stake, that is the profit."""
    # The sums are made from the rounded amounts, so that they add up as they are shown.
    decimals = max(4 - math.floor(math.log10(result.stake)), 0)
    worth, cash, stake = (
        round(each, decimals) for each in (result.wealth, result.cash, result.stake)
    )
    width = max(len(fixed(max(worth, stake), decimals)) + 1, 7)

    def money(amount: float) -> Piece:
        return fixed(amount, decimals).rjust(width), Ink.STRONG

    def gain(fraction: float) -> Piece:
        return " " + percent(fraction, 2, signed=True), Ink.DOWN if fraction < 0 else Ink.UP

    impact = percent(result.impact_cost / result.stake)
    return {
        "stock": [money(worth - cash), (f" {percent(result.in_stock, 0)}", Ink.MUTED)],
        "+ cash": [money(cash)],
        "= worth": [money(worth)],
        "- stake": [money(stake)],
        "= profit": [money(worth - stake), gain(result.gain)],
        "holding": [money(result.holding_gain * result.stake), gain(result.holding_gain)],
        "impact": [money(result.impact_cost), (f" cost {impact}", Ink.MUTED)],
    }
