"""The compiled bookkeeping of every backtest: trades and their costs, splits and takeovers.

Sales come before purchases, and cash never goes negative.
"""

import math
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Array, Floats, record
from market_core.kernels.decorators import inlined

# The kinds of entry in the ledger.
TRADE, SPLIT, TAKEOVER, CASH_IN_LIEU = range(4)
CASH = -1
"""Stands for the buyer's index in a takeover for cash."""

ACTION = record(row="i8", kind="i8", asset="i8", into="i8", ratio="f8")
ENTRY = record(row="i4", asset="i4", kind="i8", shares="f8", commission="f8", cash="f8")
ACCOUNT = record(cash="f8", commissions="f8", trades="i8", entries="i8", ran_out="i8")
"""`ran_out` is the row on which withdrawals used up the money, or 0."""


class Costs(NamedTuple):
    """What a broker charges for a trade.

    That is a flat `commission`, plus `per_share` for each share beyond `included_shares`, plus
    `fee_rate` times the trade's value.
    """

    commission: float = 0.0
    per_share: float = 0.0
    included_shares: float = 0.0
    fee_rate: float = 0.0


class Portfolio(NamedTuple):
    """The state that the trading loop changes. The first five arrays have a place per asset."""

    weights: Floats
    shares: Floats
    orders: Floats
    sales: Array
    purchases: Array
    """With `sales`, room to queue the assets that are traded at one close."""
    account: Array
    """One ACCOUNT record, in an array so that compiled code can change it."""
    ledger: Array
    """Room for ENTRY records. If it is empty, no ledger is kept."""
    fractional: bool
    costs: Costs


@inlined
def wealth_at(portfolio: Portfolio, closes: Floats) -> float:
    wealth: float = portfolio.account[0].cash
    for asset in range(len(closes)):
        if portfolio.shares[asset]:  # an asset that is not held may have no price
            wealth += portfolio.shares[asset] * closes[asset]
    return wealth


@inlined
def execute_orders(portfolio: Portfolio, row: int, closes: Floats) -> None:
    """Carry out the orders, sales first, since they pay for the purchases.

    A branch on a random price is often mispredicted, so the two queues grow without one: each asset
    is written at the end of both, and an end moves on only if the asset belongs there.
    """
    sales = purchases = 0
    for asset, order in enumerate(portfolio.orders):
        portfolio.sales[sales] = portfolio.purchases[purchases] = asset
        sales, purchases = sales + (order < 0), purchases + (order > 0)
    for queue in (portfolio.sales[:sales], portfolio.purchases[:purchases]):
        for asset in queue:
            trade(portfolio, row, asset, closes[asset])


@inlined
def tradable_shares(portfolio: Portfolio, shares: float) -> float:
    """Round down to whole shares, unless fractions are allowed."""
    return shares if portfolio.fractional else np.floor(shares + 1e-9)


@inlined
def shares_for(costs: Costs, money: float, price: float) -> float:
    """How many shares the money buys after costs, unrounded. Negative if it cannot pay those."""
    budget, each = money - costs.commission, price * (1 + costs.fee_rate)
    # The money must cover the cost both without and with the charge per share.
    rebate = costs.per_share * costs.included_shares
    return min(budget / each, (budget + rebate) / (each + costs.per_share))


@inlined
def trade(portfolio: Portfolio, row: int, asset: int, price: float) -> None:
    """Carry out one asset's order and pay for it. A purchase shrinks to what the cash allows."""
    costs, account, shares = portfolio.costs, portfolio.account[0], portfolio.orders[asset]
    if shares > 0:
        affordable = shares_for(costs, account.cash, price)
        if affordable < shares:
            shares = max(tradable_shares(portfolio, affordable), 0.0)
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
    """Add shares (negative to remove them), and write the ledger's entry if one is kept."""
    account = portfolio.account[0]
    portfolio.shares[asset] += shares
    if len(portfolio.ledger):
        entry = portfolio.ledger[account.entries]
        entry.row, entry.asset, entry.kind = row, asset, kind
        entry.shares, entry.commission, entry.cash = shares, commission, account.cash
        account.entries += 1


@inlined
def corporate_action(portfolio: Portfolio, closes: Floats, actions: Array, index: int) -> None:
    """Apply a split or takeover. Any fraction of a share that cannot be held is paid in cash."""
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
        fraction = portfolio.shares[into] - tradable_shares(portfolio, portfolio.shares[into])
        if fraction and not math.isnan(closes[into]):
            account.cash = max(account.cash + fraction * closes[into], 0.0)
            _change_holding(portfolio, row, into, CASH_IN_LIEU, -fraction, 0.0)
