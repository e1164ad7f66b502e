"""What DSEM's engines write down during a step, and when the step must stop."""

import math

from market_core.base.arrays import Record
from market_core.kernels.decorators import inlined
from market_core.models.dsem.arrays import MarketArrays
from market_core.models.dsem.rules import fear_factor


@inlined
def step_may_continue(market: MarketArrays) -> bool:
    """Whether the step has days, calls and effort left, and room for more rows."""
    step = market.step[0]
    return bool(
        market.state[0].day < step.until_day
        and step.calls_left > 0
        and step.effort_left > 0
        and step.days < len(market.days)
        and step.trades < len(market.trades)
    )


@inlined
def close_day(market: MarketArrays) -> None:
    """Write today's row, and start the next day."""
    state, step = market.state[0], market.step[0]
    row = market.days[step.days]
    row.day, row.price = state.day, state.price
    row.volume, row.news = state.todays_volume, state.todays_news
    row.crowd, behaviour = math.nan, market.behaviour[0]
    if step.wants_tape and (state.adaptive or behaviour.herding or behaviour.rethinking):
        total = 0.0
        for agent in market.agents:
            total += agent.price_response
        row.crowd = total / len(market.agents)
    row.fear = fear_factor(market) if behaviour.fear else math.nan
    step.days += 1
    state.day += 1
    state.clock = state.todays_volume = state.todays_news = 0.0
    state.todays_calls = 0


@inlined
def record_call(
    market: MarketArrays, caller: int, side: int, price: float, volume: float, fills: int
) -> None:
    """Write down a call. `volume` is what was filled or, if nothing was, what was asked for."""
    state, step = market.state[0], market.step[0]
    time = state.day + state.clock
    state.calls += 1
    state.todays_calls += 1
    step.calls_left -= 1
    if fills:
        state.trades += 1
        state.fills += fills
        state.todays_volume += volume
        _write(market.trades[step.trades], time, caller, side, price, volume, fills)
        step.trades += 1
    if step.wants_tape:
        row = market.orders[step.orders & (len(market.orders) - 1)]
        _write(row, time, caller, side, price, volume, fills)
        step.orders += 1


@inlined
def _write(
    row: Record, time: float, caller: int, side: int, price: float, volume: float, fills: int
) -> None:
    row.time, row.price, row.volume = time, price, volume
    row.caller, row.side, row.fills = caller, side, fills
