"""The orders that a strategy placed for the guest. They are too many to be events."""

from array import array
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from market_core.base.errors import InputError
from market_core.scenario.parameters import MAX_DAYS


class Orders(NamedTuple):
    """A strategy's orders, as two columns of equal length."""

    days: "array[int]"
    """In rising order."""
    holds: "array[float]"
    """The fraction of its wealth that the guest is to hold in stock."""

    def written(self) -> dict[str, list[Any]]:
        """The orders as a scenario file holds them."""
        return {"day": self.days.tolist(), "hold": self.holds.tolist()}


def parse_orders(raw: Any) -> Orders:
    """Check the `orders` table of a scenario."""
    if isinstance(raw, Orders):
        return raw
    try:
        if isinstance(raw, Mapping) and set(raw) <= {"day", "hold"}:
            days = array("q", raw.get("day", []))
            holds = array("d", raw.get("hold", []))
            in_order = all(before < day for before, day in pairwise([-1, *days, MAX_DAYS + 1]))
            if in_order and len(days) == len(holds) and all(0 <= each <= 1 for each in holds):
                return Orders(days, holds)
    except (TypeError, OverflowError):
        pass
    raise InputError(
        "orders are rising days, each with a fraction from 0 to 1, as in: "
        "orders = { day = [5, 9], hold = [1.0, 0.25] }."
    )
