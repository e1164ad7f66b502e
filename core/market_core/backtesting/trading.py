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
    portfolio: Portfolio,
    values: Floats,
    cash: Floats,
) -> None:
    """Fill `values` and `cash`, close by close. An infinite friction is buy-and-hold.

    Otherwise the rows that are `due`, if it is not empty, take the place of the band.
    """
    account, next_action = portfolio.account[0], 0
    for row in range(len(prices)):
        while next_action < len(actions) and actions[next_action].row == row:
            _corporate_action(portfolio, prices[row], actions, next_action)
            next_action += 1
        wealth = _wealth(portfolio, prices[row])
        if row == 0 or (friction != math.inf and (not len(due) or due[row])):
            band = friction if row and not len(due) else 0.0
            if _place_orders(portfolio, prices[row], wealth, band):
                _execute_orders(portfolio, row, prices[row])
                wealth = _wealth(portfolio, prices[row])
        values[row], cash[row] = wealth, account.cash


@inlined
def _wealth(portfolio: Portfolio, closes: Floats) -> float:
    wealth: float = portfolio.account[0].cash
    for asset in range(len(closes)):
        if portfolio.shares[asset]:  # an asset that is not held may have no price
            wealth += portfolio.shares[asset] * closes[asset]
    return wealth


@inlined
def _place_orders(portfolio: Portfolio, closes: Floats, wealth: float, friction: float) -> int:
    """Fill in the orders, and count them. With no branch, several are worked out at a time."""
    count = 0
    for asset in range(len(closes)):
        weight, shares, close = portfolio.weights[asset], portfolio.shares[asset], closes[asset]
        band = 1 + (
            2 * break_even(portfolio.costs, wealth, weight) if friction == AUTO else friction
        )
        band *= 1 + 1e-13  # so that round-off alone never trades
        # The close over the ideal price p*, as a fraction whose parts may be zero.
        over, under = (1 - weight) * (shares * close), weight * (wealth - shares * close)
        is_outside = (weight != 0) & ((over > under * band) | (over * band < under))
        order = _tradable_shares(portfolio, weight * wealth / close) - shares
        portfolio.orders[asset] = order if is_outside else 0.0
        count += is_outside
    return count


@inlined
def _execute_orders(portfolio: Portfolio, row: int, closes: Floats) -> None:
    """Sales come first, to pay for the purchases.

    A branch on a random price is often mispredicted, so the queues grow without one: each asset
    is written at the end, which moves on only if it belongs there.
    """
    sales = purchases = 0
    for asset, order in enumerate(portfolio.orders):
        portfolio.sales[sales] = portfolio.purchases[purchases] = asset
        sales, purchases = sales + (order < 0), purchases + (order > 0)
    for queue in (portfolio.sales[:sales], portfolio.purchases[:purchases]):
        for asset in queue:
            _trade(portfolio, row, asset, closes[asset])


@inlined
def _tradable_shares(portfolio: Portfolio, shares: float) -> float:
    return shares if portfolio.fractional else np.floor(shares + 1e-9)


@inlined
def _trade(portfolio: Portfolio, row: int, asset: int, price: float) -> None:
    costs, account, shares = portfolio.costs, portfolio.account[0], portfolio.orders[asset]
    if shares > 0:
        budget, each = account.cash - costs.commission, price * (1 + costs.fee_rate)
        rebate = costs.per_share * costs.included_shares
        affordable = min(budget / each, (budget + rebate) / (each + costs.per_share))
        if affordable < shares:
            shares = max(_tradable_shares(portfolio, affordable), 0.0)
    commission = costs.commission + costs.fee_rate * abs(shares) * price
    commission += costs.per_share * max(abs(shares) - costs.included_shares, 0.0)
    left = account.cash - shares * price - commission
    if shares > 0 or (shares < 0 and left >= 0):  # a sale may not cover its own commission
        account.cash = max(left, 0.0)  # spending all of it can round below zero
        account.trades += 1
        account.commissions += commission
        _change_holding(portfolio, row, asset, TRADE, shares, commission)


@inlined
def _change_holding(
    portfolio: Portfolio, row: int, asset: int, kind: int, shares: float, commission: float
) -> None:
    account = portfolio.account[0]
    portfolio.shares[asset] += shares
    if len(portfolio.ledger):
        entry = portfolio.ledger[account.entries]
        entry.row, entry.asset, entry.kind = row, asset, kind
        entry.shares, entry.commission, entry.cash = shares, commission, account.cash
        account.entries += 1


@inlined
def _corporate_action(portfolio: Portfolio, closes: Floats, actions: Array, index: int) -> None:
    action, account = actions[index], portfolio.account[0]
    row, asset, into, shares = action.row, action.asset, action.into, portfolio.shares[action.asset]
    if action.kind == SPLIT:
        _change_holding(portfolio, row, asset, action.kind, shares * action.ratio - shares, 0.0)
    else:
        if into == CASH:
            account.cash += shares * action.ratio
        _change_holding(portfolio, row, asset, action.kind, -shares, 0.0)
        if into != CASH:
            _change_holding(portfolio, row, into, action.kind, shares * action.ratio, 0.0)
            portfolio.weights[into] += portfolio.weights[asset]
        portfolio.weights[asset] = 0.0
    if into != CASH:
        fraction = portfolio.shares[into] - _tradable_shares(portfolio, portfolio.shares[into])
        if fraction and not math.isnan(closes[into]):
            account.cash = max(account.cash + fraction * closes[into], 0.0)
            _change_holding(portfolio, row, into, CASH_IN_LIEU, -fraction, 0.0)
