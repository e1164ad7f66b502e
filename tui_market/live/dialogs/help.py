"""Help, for someone who has never heard of a Hurst exponent."""

from collections.abc import Iterable
from typing import ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static

from market_core.scenario.declaration import Model
from tui_market.live.keys import KEYS, OTHER_KEYS

_INTRODUCTION = (
    "Simulated traders, called agents, buy and sell one stock. All that drives them is plain "
    "random noise. Yet when they react to each other, the price can crash and calm down much as "
    "a real one does. The panels measure how closely."
)
_PANELS = {
    "Price": "The top line is the whole run, with the part in the chart lit. The chart has a log "
    "scale, so equal heights are equal percentages. Where all agents are alike enough, a dotted "
    "line under the price shows how the news alone would move it. The bars are the shares traded. "
    "▲ and ▼ mark extra news, ◆ a change of parameters, and B and S your own orders. Zoom in for "
    "candles: green if the day rose, with a wick to its high and low. The mouse, or x, reads off "
    "a day.",
    "Depth": "How many shares the agents would sell at each price above the last, and buy at "
    "each below. The spread runs from the keenest buyer's limit to the keenest seller's. They can "
    "overlap, because only a large enough call may be answered.",
    "You": "Press > to put a quarter of your stake into stock, and < to take it out. Your order "
    "moves the price, and the impact is what that cost you. Holding is all in stock since your "
    "first order; fixed is half in stock, rebalanced daily. Your rank is by gain since then.",
    "Order tape": "Newest first. An agent calls out an order, and others may take parts of it: "
    "×3 means that three did, and – that nobody answered. a lists those too and, when paused, who "
    "took what. A market with one auction a day lists those instead.",
    "Hurst": "A return is the price's change over one day, in percent. The Hurst exponent tells "
    "whether a series remembers its past. At 0.5 it does not, like coin tosses. Above, moves tend "
    "to continue; below, they tend to be undone. Real returns are near 0.5. Volatility is the "
    "size of the returns, whatever their sign. In real markets its exponent is well above 0.5: "
    "wild days come together. The lines show each figure as it stood on past days.",
    "Kurtosis": "How much of the movement comes from rare, huge moves. A bell curve has 0, and "
    "real daily returns often have 5 or more. Days with few trades inflate it: press e to measure "
    "trade by trade instead.",
    "Returns": "How often returns of each size occur, on a log scale. The arch is a bell curve "
    "(a Gaussian) of the same width. Bars outside it are fat tails: moves that a bell curve would "
    "call impossible. v shows the tails on log-log axes, where a power law is straight, and the "
    "autocorrelations.",
    "Agent wealth": "Cash plus shares at the last price. Gain and trend are of the agent's share "
    "of all wealth, since day 0: winners above, losers below. The Gini index is 0 when all are "
    "equally rich and 1 when one has everything. m shows each kind of agent's share over time. "
    "Where agents copy each other, the crowd's price response is drawn: a wild spell begins when "
    "it climbs.",
    "Three facts": "Real markets have fat tails, unpredictable returns and clustered volatility. "
    "The line under the panels tests this market for each, beside the figure that decides: the "
    "kurtosis, the Hurst exponent of returns, and how much the sizes of nearby returns go "
    "together. All the panels measure the same days. After a change of parameters they start "
    "anew; w measures across the change, or since extra news.",
}


class Help(ModalScreen[None]):
    """A scrolling page on the panels, the keys and the model's parameters."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,q,question_mark", "close", show=False)]

    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model = model

    def compose(self) -> ComposeResult:
        parameters = [
            (f"{each.name} {each.symbol}", f"{each.meaning}.") for each in self._model.parameters
        ]
        sections = {
            "The panels": _grid(_PANELS.items(), spaced=True),
            "Keys": _grid([*((key.shown, key.title) for key in KEYS), *OTHER_KEYS]),
            f"The parameters of {self._model.name.upper()}": _grid(parameters),
        }
        with VerticalScroll(classes="dialog") as box:
            box.border_title, box.border_subtitle = "Help", "↑↓ scroll for the keys  esc close"
            yield Static(_INTRODUCTION)
            for heading, grid in sections.items():
                yield Static(heading, classes="heading")
                yield Static(grid)

    def action_close(self) -> None:
        if self.is_active:
            self.dismiss()


def _grid(rows: Iterable[tuple[str, str]], spaced: bool = False) -> Table:
    grid = Table.grid(padding=(0, 2, int(spaced), 0))
    grid.add_column(style="bold", no_wrap=True)
    for name, meaning in rows:
        grid.add_row(Text(name), Text(meaning))
    return grid
