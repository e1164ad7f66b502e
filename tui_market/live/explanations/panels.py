"""The page of help on each panel."""

from tui_market.live.explanations import market, statistics
from tui_market.live.explanations.explanation import Explanation
from tui_market.live.panels.bars import FactsBar
from tui_market.live.panels.base import Drawing
from tui_market.live.panels.causes import CausesPanel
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
        "In a simulated market, traders called agents buy and sell one stock, and each trade "
        "sets its price. On the chart, equal heights are equal percentages. The bars below it "
        "are each day's move, called its return: look there for calm and stormy spells.\n"
        "▲ and ▼ mark extra news, ◆ a change of parameters, and B and S your own orders. A "
        "dotted line, if there is one, is the price that the news implies.",
        market.price_reading,
        ("g", "b", "x"),
    ),
    CausesPanel: Explanation(
        "Why it moves",
        "In most of these markets, random news starts each move, and the crowd's mood sets its "
        "size.\n"
        "Trend-following is how much the agents, on average, buy because the price rose and sell "
        "because it fell. Above 0 it magnifies news, and below 0 it damps it. Fear makes them take "
        "all news harder while the price is below its recent high.",
        market.causes_reading,
        ("b", "t"),
    ),
    HurstPanel: Explanation(
        "Do moves continue or reverse? (Hurst exponent)",
        "The Hurst exponent is 0.5 if moves are like coin tosses, higher if they go on, and "
        "lower if they reverse. The dot is this market, and the marks show coin tosses and, for "
        "daily moves, a real index.\n"
        "The same measure can be taken of the moves' sizes, up or down. It is above 0.5 when "
        "there are calm and stormy spells, as in real markets.",
        statistics.hurst_reading,
        ("e", "w"),
    ),
    KurtosisPanel: Explanation(
        "How often are moves extreme? (kurtosis)",
        "Excess kurtosis is 0 for a bell curve, which is what the sum of many coin tosses gives. "
        "It is higher when very large moves are more common, which is called having fat tails. "
        "The dot is this market.\n"
        "One crash can multiply it, so short runs have less: the real index is the S&P 500 over "
        "4,000 days. Days with few trades inflate it, which measuring by the trade avoids.",
        statistics.kurtosis_reading,
        ("e", "w"),
    ),
    ReturnsPanel: Explanation(
        "How big are moves? (returns)",
        "The bars count the moves of each size, with falls on the left and rises on the right. "
        "Bars that lie beyond the bell curve are fat tails. Each step up the scale is ten times "
        "as many, so that a single rare move shows.\n"
        "Two more views show how fast large moves grow rare (tails), and how much a move "
        "resembles earlier ones (memory).",
        statistics.returns_reading,
        ("v", "e", "w"),
    ),
    TapePanel: Explanation(
        "Order tape",
        "The latest trades, newest first. An agent calls out an order to buy or sell, and its "
        "partners are the agents who take a part of it. Each trade sets the price. The very "
        "smallest trades are hidden.\n"
        "A market with one auction a day lists its auctions instead.",
        market.tape_reading,
        ("a", "-", "d"),
    ),
    DepthPanel: Explanation(
        "Depth",
        "How many shares the agents would sell at each price above the last, and buy at each "
        "price below it. The longer the bars, the more it takes to move the price.",
        market.depth_reading,
        ("d",),
    ),
    WealthPanel: Explanation(
        "Agent wealth",
        "Each row is one agent, a simulated trader. Its wealth is its cash plus its shares at "
        "the last price, and its gain is how much that has grown since day 0. Agents who keep "
        "about half in stock gain about half as much as the price does. Both ends of the list "
        "are shown; in the panel, ↑↓ choose an agent.",
        market.wealth_reading,
        ("enter", "o", "m"),
    ),
    GuestPanel: Explanation(
        "Your trading",
        "You trade beside the agents, with a stake that starts as cash. Holding is what the "
        "whole stake would have made in stock since your first order, at the prices that "
        "occurred. Your orders move the price against you, and the impact is what that has cost.\n"
        "The title says so if you have rewound, sent news or tuned, since that makes the result "
        "no fair test.",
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
