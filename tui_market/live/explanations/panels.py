"""The page of help on each panel."""

from tui_market.live.explanations import market, statistics
from tui_market.live.explanations.explanation import Explanation
from tui_market.live.panels.bars import FactsBar
from tui_market.live.panels.base import Drawing
from tui_market.live.panels.comparison import ComparisonPanel
from tui_market.live.panels.depth import DepthPanel
from tui_market.live.panels.guest import GuestPanel
from tui_market.live.panels.inspector import InspectorPanel
from tui_market.live.panels.price import PricePanel
from tui_market.live.panels.statistics import HurstPanel, KurtosisPanel, ReturnsPanel
from tui_market.live.panels.tape import TapePanel
from tui_market.live.panels.tuner import ParameterList
from tui_market.live.panels.wealth import WealthPanel

EXPLANATIONS: dict[type[Drawing], Explanation] = {
    PricePanel: Explanation(
        "Price",
        "In a simulated market, traders called agents buy and sell one stock. Random news starts "
        "each move, and the agents' reactions to the price shrink it or magnify it.\n"
        "Equal heights on the chart are equal percentages. ▲ and ▼ mark extra news, ◆ a change of "
        "parameters, and B and S your own orders. ↑↓ zoom and ←→ pan.",
        market.price_reading,
        ("g", "b", "x"),
    ),
    HurstPanel: Explanation(
        "Do moves continue or reverse? (Hurst exponent)",
        "A return is the price's change over one step, in percent. The Hurst exponent of returns "
        "is 0.5 if they are like coin tosses, higher if moves go on, and lower if they reverse. A "
        "real index is near 0.5.\n"
        "The second figure is for volatility: the size of the returns, up or down. It is above 0.5 "
        "when there are calm and stormy spells, as in real markets.",
        statistics.hurst_reading,
        ("e", "w"),
    ),
    KurtosisPanel: Explanation(
        "How often are moves extreme? (kurtosis)",
        "Excess kurtosis is 0 for a bell curve, and higher when very large moves are more common. "
        "That is called having fat tails. The daily moves of a real index often have 5 or more.\n"
        "One crash can multiply it. Days with few trades also inflate it, which measuring by the "
        "trade avoids.",
        statistics.kurtosis_reading,
        ("e", "w"),
    ),
    ReturnsPanel: Explanation(
        "How large are the moves? (returns)",
        "The bars count the moves of each size, with falls on the left and rises on the right. The "
        "curve is a bell curve of the same width. Bars beyond it are fat tails. The scale is "
        "logarithmic, so that a single rare move shows.\n"
        "Two more views show how fast large moves grow rare (tails), and how much a move resembles "
        "earlier ones (memory).",
        statistics.returns_reading,
        ("v", "e", "w"),
    ),
    TapePanel: Explanation(
        "Order tape",
        "The latest trades, newest first. An agent calls out an order to buy or sell, and others "
        "may take parts of it: ×3 means that three did. Each trade sets the price.\n"
        "A market with one auction a day lists its auctions instead.",
        market.tape_reading,
        ("a", "-", "d"),
    ),
    DepthPanel: Explanation(
        "Depth",
        "How many shares the agents would sell at each price above the last, and buy at each price "
        "below it. The longer the bars, the more it takes to move the price.\n"
        "The spread is the gap from the keenest buyer's price up to the keenest seller's.",
        market.depth_reading,
        ("d",),
    ),
    WealthPanel: Explanation(
        "Agent wealth",
        "Each row is one agent, a simulated trader. Its wealth is its cash plus its shares at the "
        "last price, and its gain is how much that has grown since day 0. Both ends of the list "
        "are shown, and ↑↓ choose an agent.",
        market.wealth_reading,
        ("enter", "o", "m"),
    ),
    GuestPanel: Explanation(
        "Your trading",
        "You trade beside the agents, with a stake that starts as cash. Holding is what the whole "
        "stake would have made in stock since your first order, at the prices that occurred.\n"
        "Your orders move the price against you, and the impact is what that has cost.",
        market.guest_reading,
        (">", "<", "P"),
    ),
    InspectorPanel: Explanation(
        "One agent",
        "Its parameters, holdings, latest trades, and wealth over time. Its ideal price "
        "is the one at which it would be content with the shares that it has. It trades only when "
        "the price is far enough from that. ←→ go to another agent.",
        market.agent_reading,
    ),
    ComparisonPanel: Explanation(
        "Two markets",
        "Two prices, over a table of their statistics. Simulated markets share one seed, so a copy "
        "with one change shows what that change does. Tuning and trading act on the first only.",
        market.comparison_reading,
        ("v", "c"),
    ),
    ParameterList: Explanation(
        "Tuning",
        "The parameters that can change while the market runs. ↑↓ choose one, ←→ nudge it, and "
        "enter takes a number, a range such as 0.1..0.5, or a list. A change makes another market, "
        "so the statistics start anew.",
        market.tuning_reading,
        ("w", "t"),
    ),
    FactsBar: Explanation(
        "Is it like a real market? (stylized facts)",
        "Real markets nearly everywhere share three traits, called stylized facts. Extreme moves "
        "are far more common than on a bell curve (fat tails). Past moves say little about the "
        "direction of the next (unpredictable returns). Large moves come in spells (clustered "
        "volatility).\n"
        "The line under the panels tests this market for each.",
        statistics.facts_reading,
        ("e", "w"),
    ),
}
