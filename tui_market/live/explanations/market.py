"""What the present state of the price, the orders and the agents means."""

import math

from market_core.presentation.wording import brief, counted, number, percent
from market_core.stats.table import STATISTICS
from tui_market.live.panels.causes import causes_of, news_factor, why_it_moves
from tui_market.live.snapshot import Snapshot

_RECENT_DAYS = 20
_GINI = next(each for each in STATISTICS if each.name == "gini")


def price_reading(snapshot: Snapshot) -> str:
    view = snapshot.main
    closes, unit = view.history.recent["price"], view.recording.unit if view.recording else "day"
    if len(closes) < 2:
        return f"The price is {number(view.price)}, and the run has only just begun."
    days = min(len(closes) - 1, _RECENT_DAYS)
    change = percent(closes[-1] / closes[-1 - days] - 1, signed=True)
    text = (
        f"The price is {number(view.price)}. It moved {change} in the last {counted(days, unit)}."
    )
    moves = view.history.returns()
    if len(moves) < 5 * _RECENT_DAYS:
        return text
    lately, usually = abs(moves[-_RECENT_DAYS:]).mean(), abs(moves).mean()
    return (
        f"{text} In those, its average move was {percent(lately, 2)} a {unit}, against "
        f"{percent(usually, 2)} over the last {counted(len(moves), unit)}."
    )


def causes_reading(snapshot: Snapshot) -> str:
    view = snapshot.main
    figures = [f"{cause.name.capitalize()} is {cause.figure}." for cause in causes_of(view)]
    if "price_response" not in view.settings or (factor := news_factor(view)) is None:
        return " ".join([*figures, why_it_moves(view)])
    return (
        f"{' '.join(figures)} So news moves the price about {factor:.1f} times as far as it would "
        "with no trend-following and no fear."
    )


def tape_reading(snapshot: Snapshot) -> str:
    counts = snapshot.main.counts
    if not counts:
        return "This market holds auctions: all agents trade at once, at one price."
    if not counts.get("calls"):
        return "No agent has called out an order so far."
    return (
        f"Of {counted(counts['calls'], 'order')} so far, "
        f"{percent(counts['trades'] / counts['calls'], 0)} found a taker and became trades."
    )


def depth_reading(snapshot: Snapshot) -> str:
    if not (depth := snapshot.main.depth):
        return "There are no offers to show."
    gap = percent(abs(depth.spread), 2)
    if depth.spread >= 0:
        return f"The keenest seller asks {gap} more than the keenest buyer would pay."
    return (
        f"The keenest seller would take {gap} less than the keenest buyer would pay. Such an "
        "overlap can last, because agents trade only when one calls an order that is large enough "
        "for another to answer, or at an auction."
    )


def wealth_reading(snapshot: Snapshot) -> str:
    if not (summary := snapshot.main.agent_summary):
        return "This market has no agents to show."
    return (
        f"The richest tenth of the agents own {percent(summary.richest_tenth, 0)} of all wealth. "
        f"Inequality (the Gini index) is {summary.gini:.2f}. {_GINI.meaning}"
    )


def guest_reading(snapshot: Snapshot) -> str:
    guest = snapshot.main.guest
    if not guest or not guest.result.orders:
        return "You have not traded yet, so your whole stake is in cash."
    result = guest.result
    return (
        f"You have {percent(result.in_stock, 0)} in stock. Since your first order, your wealth has "
        f"changed by {percent(result.gain, 2, signed=True)}, and holding by "
        f"{percent(result.holding_gain, 2, signed=True)}. Your impact has cost "
        f"{brief(result.impact_cost)}."
    )


def agent_reading(snapshot: Snapshot) -> str:
    if not (agent := snapshot.inspected_agent):
        return "No agent is chosen."
    figures = agent.figures
    text = f"Agent #{figures['id']:.0f} has a wealth of {number(figures['wealth'])}."
    if not math.isfinite(figures.get("buy", math.nan)):
        return text
    return (
        f"{text} It would buy below {number(figures['buy'])} and sell above "
        f"{number(figures['sell'])}, and the price is {number(snapshot.main.price)}."
    )


def comparison_reading(snapshot: Snapshot) -> str:
    if not snapshot.second:
        return "The second market is starting."
    first, second = snapshot.main.readings, snapshot.second.readings
    if min(len(first.returns), len(second.returns)) < _RECENT_DAYS:
        return "It is too early to compare them."
    return (
        f"The typical move is {percent(first.returns.std(), 2)} a {first.unit} in the first "
        f"market, and {percent(second.returns.std(), 2)} a {second.unit} in the second."
    )


def tuning_reading(snapshot: Snapshot) -> str:
    view = snapshot.main
    changed = [name for name, value in view.settings.items() if value != view.scenario[name]]
    if not changed:
        return "Every parameter is as it was at the start."
    return f"These differ from the start: {', '.join(changed)}."
