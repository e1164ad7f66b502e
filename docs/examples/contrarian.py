"""Buy what has fallen: own a stock only while its price is lower than it was five days ago.

With several assets, each has an equal part of the wealth, in stock or in cash.
"""

DAYS = 5


def strategy(view):
    if view.day <= DAYS:
        return None
    has_fallen = view.prices[-1] < view.prices[-1 - DAYS]
    return has_fallen / has_fallen.size
