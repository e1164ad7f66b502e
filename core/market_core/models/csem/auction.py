"""CSEM's day: everyone forecasts, one price clears the market, everyone rebalances."""

from typing import NamedTuple

from numpy.random import Generator

from market_core.base.arrays import Array, Record, record
from market_core.kernels.decorators import inlined, kernel
from market_core.models.csem.forecast import extrapolate, remember, start_history

AGENT = record(
    cash="f8",
    shares="f8",
    fraction="f8",  # of its wealth that it wants in stock today
    bought="f8",  # shares, at the last auction
    forecast_error="f8",
    risk_aversion="f8",
    memory="f8",
    degree="f8",
    investment_limit="f8",
)
STATE = record(
    day="i8",
    price="f8",
    news="f8",  # today's shift of every forecast, in units of the agent's forecast error
    power_utility="f8",  # 1 or 0: a factor, so that the loop over agents has no branch
    prediction_variance="f8",  # 1 or 0, likewise
)
AUCTION = record(day="i8", price="f8", volume="f8", buyers="i8")

_TINY = 1e-300  # an agent that sees no risk at all goes to a limit, instead of dividing by zero


class MarketArrays(NamedTuple):
    """The arrays that CSEM's kernels work on. `state` has one row, and the others one an agent."""

    agents: Array
    levels: Array
    curves: Array
    state: Array


@kernel
def hold_auctions(market: MarketArrays, auctions: Array, account: Array, random: Generator) -> None:
    """Run one day for each row of `auctions`, and fill it. The guest's order joins the first."""
    state, guest = market.state[0], account[0]
    guest_joins = guest.hold >= 0
    for auction in auctions:
        cash, shares = _offers(market, random)
        price = _with_guest(guest, cash, shares) if guest_joins else cash / shares
        auction.day, auction.price = state.day, price
        auction.volume, auction.buyers = _rebalance(market, price)
        auction.volume += max(guest.bought, 0.0) if guest_joins else 0.0
        guest_joins = False
        state.day, state.price, state.news = state.day + 1, price, 0.0


@kernel
def start_histories(market: MarketArrays, length: int) -> None:
    """Give every agent a past of `length` returns with no trend."""
    for index, agent in enumerate(market.agents):
        start_history(market.levels[index], market.curves[index], agent.memory, length)


@inlined
def _offers(market: MarketArrays, random: Generator) -> tuple[float, float]:
    """Let each agent choose its fraction i. Returns Σ i·cash and Σ (1-i)·shares, whose ratio is the
    price.
    """
    # Drawing apart from deciding lets the processor overlap many agents' divisions.
    for agent in market.agents:
        agent.fraction = random.standard_normal()
    cash_offered = shares_offered = 0.0
    for index, agent in enumerate(market.agents):
        fit = extrapolate(market.levels[index], market.curves[index], agent.degree)
        agent.fraction = _chosen_fraction(agent, market.state[0], fit, agent.fraction)
        cash_offered += agent.fraction * agent.cash
        shares_offered += (1.0 - agent.fraction) * agent.shares
    return cash_offered, shares_offered


@inlined
def _with_guest(guest: Record, cash_offered: float, shares_offered: float) -> float:
    """Add the guest's order to the auction, and fill it. Returns the price."""
    guest.price_without_order = cash_offered / shares_offered
    cash_offered += guest.hold * guest.cash
    guest.price = cash_offered / (shares_offered + (1.0 - guest.hold) * guest.shares)
    wealth = guest.cash + guest.shares * guest.price
    shares = guest.hold * wealth / guest.price
    guest.bought = shares - guest.shares
    guest.cash, guest.shares = (1.0 - guest.hold) * wealth, shares
    return float(guest.price)


@inlined
def _chosen_fraction(
    agent: Record, state: Record, fit: tuple[float, float, float], noise: float
) -> float:
    """The investment rule: the noisy forecast over its risk, held within the investment limits."""
    value, residual_variance, uncertainty = fit
    forecast = value + agent.forecast_error * (noise + state.news)
    variance = residual_variance * (uncertainty + state.prediction_variance)
    risk = variance + agent.forecast_error**2 + state.power_utility * forecast**2
    fraction = forecast / (agent.risk_aversion * risk + _TINY)
    return float(min(max(fraction, agent.investment_limit), 1.0 - agent.investment_limit))


@inlined
def _rebalance(market: MarketArrays, price: float) -> tuple[float, int]:
    """Trade everyone to their fraction, and let them record the return.

    Returns the shares bought, and the number of buyers.
    """
    state = market.state[0]
    todays_return, per_price, is_first_day = price / state.price - 1.0, 1.0 / price, state.day == 0
    volume, buyers = 0.0, 0
    for index, agent in enumerate(market.agents):
        wealth = agent.cash + agent.shares * price
        shares = agent.fraction * wealth * per_price
        agent.bought = bought = shares - agent.shares
        volume += max(bought, 0.0)
        buyers += bought > 0.0
        agent.cash, agent.shares = (1.0 - agent.fraction) * wealth, shares
        if not is_first_day:
            remember(market.levels[index], market.curves[index], agent.degree, todays_return)
    return volume, buyers
