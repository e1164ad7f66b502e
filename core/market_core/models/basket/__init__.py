"""Several stocks and one purse: DSEM's rules, stock by stock. It borrows from `dsem`."""

from market_core.models.basket.declaration import MODEL

__all__ = ["MODEL"]
