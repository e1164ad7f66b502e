"""The compiled trading loops: of the fixed investment strategy, and of a user's strategy.

The first is from chapter 6 of the thesis. An asset with target weight i, of which s shares are held
at price p out of a wealth w, has the ideal price p* = i·(w - s·p)/((1 - i)·s). With friction f, a
close outside the band from p*/(1 + f) to p*·(1 + f) trades the holding to i·w/p shares.

In both, all of a day's orders are decided from the same wealth.
"""

import math

from market_core.backtesting.accounts import (
    Costs,
    Portfolio,
    corporate_action,
    execute_orders,
    tradable_shares,
    wealth_at,
)
from market_core.backtesting.cash_flows import CashFlows, invest_deposit, move_cash
from market_core.base.arrays import Array, Floats
from market_core.kernels.decorators import inlined, kernel

AUTO = -1.0
"""Stands for a friction of twice break-even, worked out from each day's wealth."""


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
    flows: CashFlows,
    values: Floats,
    cash: Floats,
) -> None:
    """Run the strategy over all the prices, filling `values` and `cash` at each close.

    The first close buys the target weights. After it, an infinite friction only invests
    deposits. Otherwise the band decides, unless `due` marks the rows on which to rebalance.
    """
    account, next_action = portfolio.account[0], 0
    uses_band, has_flows = len(due) == 0, len(flows.deposits) > 0 or flows.interest != 0
    for row in range(len(prices)):
        while next_action < len(actions) and actions[next_action].row == row:
            corporate_action(portfolio, prices[row], actions, next_action)
            next_action += 1
        if has_flows:
            move_cash(portfolio, flows, row, prices[row])
            if friction == math.inf:
                invest_deposit(portfolio, flows, row, prices[row])
        wealth = wealth_at(portfolio, prices[row])
        if row == 0 or (friction != math.inf and (uses_band or due[row])):
            band = friction if row > 0 and uses_band else 0.0
            if _place_orders(portfolio, prices[row], wealth, band):
                execute_orders(portfolio, row, prices[row])
                wealth = wealth_at(portfolio, prices[row])
        values[row], cash[row] = wealth, account.cash


@kernel
def trade_one_row(
    prices: Floats,
    targets: Floats,
    cursor: Array,
    seen: Floats,
    portfolio: Portfolio,
    flows: CashFlows,
    values: Floats,
    cash: Floats,
) -> None:
    """Trade to the target weights of the row in `cursor`, unless they are NaN. Then open the next.

    Opening a row pays its interest and deposit, and copies its closes to `seen`.
    """
    row, account = cursor[0], portfolio.account[0]
    if not math.isnan(targets[row, 0]):
        wealth = wealth_at(portfolio, prices[row])
        for asset, close in enumerate(prices[row]):
            wanted = tradable_shares(portfolio, targets[row, asset] * wealth / close)
            order = wanted - portfolio.shares[asset]
            is_round_off = abs(order) * close < 1e-13 * wealth
            portfolio.orders[asset] = 0.0 if is_round_off else order
        execute_orders(portfolio, row, prices[row])
    values[row], cash[row] = wealth_at(portfolio, prices[row]), account.cash
    row = cursor[0] = row + 1
    if row < len(prices):
        move_cash(portfolio, flows, row, prices[row])
        for asset, close in enumerate(prices[row]):
            seen[row, asset] = close
        cash[row] = account.cash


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
        order = tradable_shares(portfolio, weight * wealth / close) - shares
        portfolio.orders[asset] = order if is_outside else 0.0
        count += is_outside
    return count
