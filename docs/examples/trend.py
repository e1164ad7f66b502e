"""Own a stock while its price is above its mean of the last 50 days.

With several assets, each has an equal part of the wealth, in stock or in cash.
"""


def strategy(view):
    if view.day < 50:
        return None
    price = view.prices[-1]
    is_rising = price > view.prices[-50:].mean(axis=0)
    in_stock = view.shares * price
    part = (view.cash + in_stock.sum()) / price.size
    is_owned = in_stock > part / 2
    if (is_rising == is_owned).all():
        return None  # nothing to change, so no costs to pay
    return is_rising / price.size
