"""The fixed investment strategy's trading loop (chapter 6)."""

import math
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Array, Floats, record
from market_core.kernels.decorators import inlined, kernel

TRADE, SPLIT, TAKEOVER, CASH_IN_LIEU = range(4)
CASH = -1
AUTO = -1.0

ACTION = record(row="i8", kind="i8", asset="i8", into="i8", ratio="f8")
ENTRY = record(row="i4", asset="i4", kind="i8", shares="f8", commission="f8", cash="f8")
ACCOUNT = record(cash="f8", commissions="f8", trades="i8", entries="i8")


class Costs(NamedTuple):
    commission: float = 0.0
    per_share: float = 0.0
    included_shares: float = 0.0
    fee_rate: float = 0.0


class Portfolio(NamedTuple):
    weights: Floats
    shares: Floats
    orders: Floats
    sales: Array
    purchases: Array
    account: Array
    ledger: Array
    """It may be empty, and then nothing is written down."""
    fractional: bool
    costs: Costs


@kernel
def break_even(costs: Costs, wealth: float, weight: float) -> float:
    """The friction at which a trip to a limit and back just pays for its two trades.

    Without a fee rate, and at a weight of 1/n, this is the thesis's k·(1 + √(1 + 2/k)).
    """
    if weight >= 1:
        return 0.0
    k, fee = costs.commission / (wealth * weight * (1 - weight)), costs.fee_rate
    return (k + fee + math.sqrt((k + fee) ** 2 + 2 * k * (1 - fee))) / (1 - fee)


@kernel
def trade_through(
    prices: Floats,
    actions: Array,
    due: Array,
    friction: float,
    held: Portfolio,
    values: Floats,
    cash: Floats,
) -> None:
    """Fill `values` and `cash`, close by close. An infinite friction is buy-and-hold.

    Otherwise the rows that are `due`, if it is not empty, take the place of the band.
    """
    account, next_action = held.account[0], 0
    for row in range(len(prices)):
        while next_action < len(actions) and actions[next_action].row == row:
            _corporate_action(held, prices[row], actions, next_action)
            next_action += 1
        wealth = _wealth(held, prices[row])
        if row == 0 or (friction != math.inf and (not len(due) or due[row])):
            band = friction if row and not len(due) else 0.0
            if _decide(held, prices[row], wealth, band):
                _trade_orders(held, row, prices[row])
                wealth = _wealth(held, prices[row])
        values[row], cash[row] = wealth, account.cash


@inlined
def _wealth(held: Portfolio, closes: Floats) -> float:
    wealth: float = held.account[0].cash
    for asset in range(len(closes)):
        if held.shares[asset]:  # an asset that is not held may have no price
            wealth += held.shares[asset] * closes[asset]
    return wealth


@inlined
def _decide(held: Portfolio, closes: Floats, wealth: float, friction: float) -> int:
    """Fill in the orders, and count them. With no branch, several are worked out at a time."""
    count = 0
    for asset in range(len(closes)):
        weight, shares, close = held.weights[asset], held.shares[asset], closes[asset]
        band = 1 + (2 * break_even(held.costs, wealth, weight) if friction == AUTO else friction)
        band *= 1 + 1e-13  # so that round-off alone never trades
        # The close over the ideal price p*, as a fraction whose parts may be zero.
        over, under = (1 - weight) * (shares * close), weight * (wealth - shares * close)
        is_outside = (weight != 0) & ((over > under * band) | (over * band < under))
        order = _lot(held, weight * wealth / close) - shares
        held.orders[asset] = order if is_outside else 0.0
        count += is_outside
    return count


@inlined
def _trade_orders(held: Portfolio, row: int, closes: Floats) -> None:
    """Sales come first, to pay for the purchases.

    A branch on a random price is often mispredicted, so the queues grow without one: each asset
    is written at the end, which moves on only if it belongs there.
    """
    sales = purchases = 0
    for asset, order in enumerate(held.orders):
        held.sales[sales] = held.purchases[purchases] = asset
        sales, purchases = sales + (order < 0), purchases + (order > 0)
    for queue in (held.sales[:sales], held.purchases[:purchases]):
        for asset in queue:
            _trade(held, row, asset, closes[asset])


@inlined
def _lot(held: Portfolio, shares: float) -> float:
    return shares if held.fractional else np.floor(shares + 1e-9)


@inlined
def _trade(held: Portfolio, row: int, asset: int, price: float) -> None:
    costs, account, shares = held.costs, held.account[0], held.orders[asset]
    if shares > 0:
        budget, each = account.cash - costs.commission, price * (1 + costs.fee_rate)
        rebate = costs.per_share * costs.included_shares
        affordable = min(budget / each, (budget + rebate) / (each + costs.per_share))
        if affordable < shares:
            shares = max(_lot(held, affordable), 0.0)
    commission = costs.commission + costs.fee_rate * abs(shares) * price
    commission += costs.per_share * max(abs(shares) - costs.included_shares, 0.0)
    left = account.cash - shares * price - commission
    if shares > 0 or (shares < 0 and left >= 0):  # a sale may not cover its own commission
        account.cash = max(left, 0.0)  # spending all of it can round below zero
        account.trades += 1
        account.commissions += commission
        _book(held, row, asset, TRADE, shares, commission)


@inlined
def _book(
    held: Portfolio, row: int, asset: int, kind: int, shares: float, commission: float
) -> None:
    account = held.account[0]
    held.shares[asset] += shares
    if len(held.ledger):
        entry = held.ledger[account.entries]
        entry.row, entry.asset, entry.kind = row, asset, kind
        entry.shares, entry.commission, entry.cash = shares, commission, account.cash
        account.entries += 1


@inlined
def _corporate_action(held: Portfolio, closes: Floats, actions: Array, index: int) -> None:
    action, account = actions[index], held.account[0]
    row, asset, into, shares = action.row, action.asset, action.into, held.shares[action.asset]
    if action.kind == SPLIT:
        _book(held, row, asset, action.kind, shares * action.ratio - shares, 0.0)
    else:
        if into == CASH:
            account.cash += shares * action.ratio
        _book(held, row, asset, action.kind, -shares, 0.0)
        if into != CASH:
            _book(held, row, into, action.kind, shares * action.ratio, 0.0)
            held.weights[into] += held.weights[asset]
        held.weights[asset] = 0.0
    if into != CASH:
        fraction = held.shares[into] - _lot(held, held.shares[into])
        if fraction and not math.isnan(closes[into]):
            account.cash = max(account.cash + fraction * closes[into], 0.0)
            _book(held, row, into, CASH_IN_LIEU, -fraction, 0.0)
