"""The compiled rules for money that comes and goes: interest, deposits and withdrawals."""

from typing import NamedTuple

import numpy as np

from market_core.backtesting.accounts import (
    Portfolio,
    execute_orders,
    shares_for,
    tradable_shares,
    trade,
    wealth_at,
)
from market_core.base.arrays import Floats
from market_core.kernels.decorators import subroutine

_ROUND_OFF = 1e-9


class CashFlows(NamedTuple):
    """The interest and deposits of one backtest."""

    deposits: Floats
    """For each row, or empty. A withdrawal that cannot be met is cut down to what was paid."""
    interest: float
    set_aside: Floats
    """For each asset, the deposits that buy-and-hold has not yet been able to spend on it."""


@subroutine
def move_cash(portfolio: Portfolio, flows: CashFlows, row: int, closes: Floats) -> None:
    """Pay a row's interest, and then its deposit or withdrawal. The first row has neither."""
    account = portfolio.account[0]
    if row == 0:
        return
    account.cash *= 1 + flows.interest
    if len(flows.deposits) == 0:
        return
    if flows.deposits[row] >= 0:
        account.cash += flows.deposits[row]
        return
    wanted = -flows.deposits[row]
    if wanted > account.cash:
        _raise_cash(portfolio, row, closes, wanted - account.cash)
    paid = min(wanted, account.cash)
    account.cash -= paid
    flows.deposits[row] = -paid
    is_spent = paid < wanted * (1 - _ROUND_OFF) or wealth_at(portfolio, closes) == 0
    if is_spent and not account.ran_out:
        account.ran_out = row


@subroutine
def _raise_cash(portfolio: Portfolio, row: int, closes: Floats, amount: float) -> None:
    """Sell the same fraction of every holding: enough to leave `amount` after costs, or all."""
    costs, proceeds = portfolio.costs, 0.0
    for asset, shares in enumerate(portfolio.shares):
        if shares:
            amount += costs.commission
            proceeds += shares * (closes[asset] * (1 - costs.fee_rate) - costs.per_share)
    fraction = amount / proceeds if proceeds > amount else 1.0
    for asset, shares in enumerate(portfolio.shares):
        sold = fraction * shares
        portfolio.orders[asset] = -(sold if portfolio.fractional else min(np.ceil(sold), shares))
    execute_orders(portfolio, row, closes)


@subroutine
def invest_deposit(portfolio: Portfolio, flows: CashFlows, row: int, closes: Floats) -> None:
    """Spend a row's deposit at the first weights, as buy-and-hold does.

    What is too little for a whole share waits for the next deposit.
    """
    if row == 0 or len(flows.deposits) == 0 or flows.deposits[row] <= 0:
        return
    account = portfolio.account[0]
    for asset, weight in enumerate(portfolio.weights):
        if weight:
            budget = min(flows.set_aside[asset] + weight * flows.deposits[row], account.cash)
            cash_before = account.cash
            shares = shares_for(portfolio.costs, budget, closes[asset])
            portfolio.orders[asset] = max(tradable_shares(portfolio, shares), 0.0)
            trade(portfolio, row, asset, closes[asset])
            flows.set_aside[asset] = budget - (cash_before - account.cash)
