"""The basket: a market of several stocks, in which each agent has one sum of cash.

Each stock follows DSEM's rules, so this package borrows from `dsem`.
"""

from market_core.models.basket.declaration import MODEL

__all__ = ["MODEL"]
