"""The guest: the user, or the user's strategy, trading among the agents with money of its own."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Array, Floats, field_views, record
from market_core.base.results import Result

ACCOUNT = record(
    cash="f8",
    shares="f8",
    hold="f8",  # the order that waits to be settled, or NO_ORDER
    bought="f8",  # by the last order, at `price`
    price="f8",
    price_without_order="f8",  # the price that there would have been without that order
    asked_until="i8",  # the first day for which the strategy has not been asked
    stake="f8",
    orders="i8",
    impact="f8",
    first_price="f8",
    last_close="f8",
    fixed_log_gain="f8",
)
NO_ORDER = -1.0
GUEST_ID = -1
"""The `caller` of the guest's trades."""
FIXED_FRACTION = 0.5
NOTABLE_IMPACT = 0.01
"""Once its impact has cost this much of its stake, the guest has changed the prices by which
holding and luck are judged, and reports say so."""


class Fill(NamedTuple):
    """One of the guest's orders as it was filled, and the holdings that it left."""

    day: int
    hold: float
    price: float
    bought: float
    cash: float
    shares: float


@dataclass(frozen=True)
class GuestResult(Result):
    """How the guest has done since its first order, in the user's units."""

    orders: int
    stake: float
    cash: float
    shares: float
    wealth: float
    in_stock: float
    profit: float
    impact_cost: float
    """What its own orders cost it, by moving the price before they were filled."""
    rank: int
    """Its place by gain, among the agents and itself. Only JSON has it, since it says little: the
    agents hold half in stock, so a guest with more or less comes first or last."""
    gain: float
    holding_gain: float
    """The gain of the whole stake in stock, at the same prices and with no impact."""
    fixed_gain: float
    """The gain of half in stock, rebalanced at every close, likewise."""


class Guest:
    """The guest's account, and the figures by which its trading is judged.

    Amounts are in the market's own units, in which the average agent starts with a wealth of 2.
    """

    def __init__(self, stake: float) -> None:
        self.account_array = np.zeros(1, ACCOUNT)
        """The account as kernels take it: an array of one row."""
        self.account = self.account_array[0]
        self.fields = field_views(self.account_array)
        """The account again, for code that runs on every day of a strategy."""
        self.account["hold"] = NO_ORDER
        self.agents_first_wealth: Floats = np.empty(0)
        """Each agent's wealth when the guest first ordered."""
        self.set_stake(stake)

    def set_stake(self, stake: float) -> None:
        """Set the guest's first cash, unless it has already traded."""
        if not self.account["orders"]:
            self.account["stake"] = self.account["cash"] = 2 * stake

    @property
    def has_order(self) -> bool:
        return bool(self.fields["hold"][0] != NO_ORDER)

    def last_fill(self) -> Fill:
        """The present holdings, as if an order before day 0 had left them."""
        return Fill(-1, NO_ORDER, 0.0, 0.0, self.account["cash"], self.account["shares"])

    def book_order(self, day: int) -> Fill:
        """Enter an order in the account, once the market has filled it."""
        fields = self.fields
        hold, price, bought = fields["hold"][0], fields["price"][0], fields["bought"][0]
        price_without_order = fields["price_without_order"][0]
        if not fields["orders"][0]:
            fields["first_price"][0] = fields["last_close"][0] = price_without_order
        fields["orders"][0] += 1
        fields["impact"][0] += bought * (price - price_without_order)
        fields["hold"][0] = NO_ORDER
        return Fill(day, hold, price, bought, fields["cash"][0], fields["shares"][0])

    def follow_closes(self, closes: Floats, days: Array, fills: list[Fill]) -> None:
        """Take the benchmark that keeps a fixed fraction in stock through a step's closes.

        It starts with the first order, which may be among the step's `fills`.
        """
        account = self.account
        if fills and len(fills) == account["orders"]:
            closes = closes[days >= fills[0].day]
        if account["orders"] and len(closes):
            gains = _fixed_log_gain(closes / np.append(account["last_close"], closes[:-1]))
            account["fixed_log_gain"] = np.cumsum(np.append(account["fixed_log_gain"], gains))[-1]
            account["last_close"] = closes[-1]

    def follow_close(self, close: float) -> None:
        """`follow_closes` for a single day, without the cost of arrays."""
        fields = self.fields
        if fields["orders"][0]:
            fields["fixed_log_gain"][0] += _fixed_log_gain(close / fields["last_close"][0])
            fields["last_close"][0] = close

    def guest_result(
        self, price: float, wealth: Floats, cash_unit: float, share_unit: float
    ) -> GuestResult:
        """The guest's result at this price. `wealth` holds the agents', for the ranking."""
        account = {name: self.account[name].item() for name in ACCOUNT.names or ()}
        worth = account["cash"] + account["shares"] * price
        gain, holding, fixed, ahead = worth / account["stake"] - 1, 0.0, 0.0, 0
        if account["orders"]:
            holding = price / account["first_price"] - 1
            today = float(_fixed_log_gain(np.array(price / account["last_close"])))
            fixed = math.expm1(min(account["fixed_log_gain"] + today, 700))
            ahead = int(np.count_nonzero(wealth > self.agents_first_wealth * (1 + gain + 1e-12)))
        return GuestResult(
            orders=account["orders"],
            stake=account["stake"] * cash_unit,
            cash=account["cash"] * cash_unit,
            shares=account["shares"] * share_unit,
            wealth=worth * cash_unit,
            in_stock=1 - account["cash"] / worth if worth else 0.0,
            profit=(worth - account["stake"]) * cash_unit,
            impact_cost=account["impact"] * cash_unit,
            rank=ahead + 1,
            gain=gain,
            holding_gain=holding,
            fixed_gain=fixed,
        )


def _fixed_log_gain(price_ratios: Floats) -> Floats:
    """The log gain from holding the fixed fraction in stock through each of these moves."""
    return np.log1p(FIXED_FRACTION * (price_ratios - 1))
