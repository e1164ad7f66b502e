"""The compiled trading loop of the fixed investment strategy (chapter 6 of the thesis).

An asset with target weight i, of which s shares are held at price p out of a wealth w, has the
ideal price p* = i·(w - s·p)/((1 - i)·s). With friction f, a close outside the band from p*/(1 + f)
to p*·(1 + f) trades the holding to i·w/p shares. All of a day's orders are decided from the same
wealth, sales come before purchases, and cash never goes negative.
"""

import math
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Array, Floats, record
from market_core.kernels.decorators import inlined, kernel

# The kinds of entry in the ledger.
TRADE, SPLIT, TAKEOVER, CASH_IN_LIEU = range(4)
CASH = -1
"""Stands for the buyer's index in a takeover for cash."""
AUTO = -1.0
"""Stands for a friction of twice break-even, worked out from each day's wealth."""

ACTION = record(row="i8", kind="i8", asset="i8", into="i8", ratio="f8")
ENTRY = record(row="i4", asset="i4", kind="i8", shares="f8", commission="f8", cash="f8")
ACCOUNT = record(cash="f8", commissions="f8", trades="i8", entries="i8")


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
    """Run the strategy over all the prices, filling `values` and `cash` at each close.

    The first close buys the target weights. After it, an infinite friction never trades. Otherwise
    the band decides, unless `due` marks the rows on which to rebalance in full.
    """
    account, next_action = portfolio.account[0], 0
    uses_band = len(due) == 0
    for row in range(len(prices)):
        while next_action < len(actions) and actions[next_action].row == row:
            _corporate_action(portfolio, prices[row], actions, next_action)
            next_action += 1
        wealth = _wealth(portfolio, prices[row])
        if row == 0 or (friction != math.inf and (uses_band or due[row])):
            band = friction if row > 0 and uses_band else 0.0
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
    """Order each asset outside its band back to its weight. Return how many are outside.

    The loop has no branch, so that the processor can work on several assets at once.
    """
    count = 0
    for asset in range(len(closes)):
        weight, shares, close = portfolio.weights[asset], portfolio.shares[asset], closes[asset]
        band = 1 + (
            2 * break_even(portfolio.costs, wealth, weight) if friction == AUTO else friction
        )
        band *= 1 + 1e-13  # so that round-off alone never trades
        # over / under is the close over the ideal price. Either may be zero, so do not divide.
        over, under = (1 - weight) * (shares * close), weight * (wealth - shares * close)
        is_outside = (weight != 0) & ((over > under * band) | (over * band < under))
        order = _tradable_shares(portfolio, weight * wealth / close) - shares
        portfolio.orders[asset] = order if is_outside else 0.0
        count += is_outside
    return count


@inlined
def _execute_orders(portfolio: Portfolio, row: int, closes: Floats) -> None:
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
            _trade(portfolio, row, asset, closes[asset])


@inlined
def _tradable_shares(portfolio: Portfolio, shares: float) -> float:
    """Round down to whole shares, unless fractions are allowed."""
    return shares if portfolio.fractional else np.floor(shares + 1e-9)


@inlined
def _trade(portfolio: Portfolio, row: int, asset: int, price: float) -> None:
    """Carry out one asset's order and pay for it. A purchase shrinks to what the cash allows."""
    costs, account, shares = portfolio.costs, portfolio.account[0], portfolio.orders[asset]
    if shares > 0:
        budget, each = account.cash - costs.commission, price * (1 + costs.fee_rate)
        # The cash must cover the cost both without and with the charge per share.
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
    """Add shares (negative to remove them), and write the ledger's entry if one is kept."""
    account = portfolio.account[0]
    portfolio.shares[asset] += shares
    if len(portfolio.ledger):
        entry = portfolio.ledger[account.entries]
        entry.row, entry.asset, entry.kind = row, asset, kind
        entry.shares, entry.commission, entry.cash = shares, commission, account.cash
        account.entries += 1


@inlined
def _corporate_action(portfolio: Portfolio, closes: Floats, actions: Array, index: int) -> None:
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
        fraction = portfolio.shares[into] - _tradable_shares(portfolio, portfolio.shares[into])
        if fraction and not math.isnan(closes[into]):
            account.cash = max(account.cash + fraction * closes[into], 0.0)
            _change_holding(portfolio, row, into, CASH_IN_LIEU, -fraction, 0.0)
