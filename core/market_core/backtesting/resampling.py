"""Futures of a price file: its own returns, redrawn in blocks (a circular block bootstrap)."""

import math
from typing import NamedTuple

import numpy as np

from market_core.backtesting import accounts
from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError
from market_core.base.option_names import option
from market_core.base.seeds import stream

_LONGEST_BLOCK = 250
_FEWEST_BLOCKS = 10


class Resampling(NamedTuple):
    """The returns from which futures are drawn, and the prices at which they start."""

    last_prices: Floats
    returns: Floats
    """Log returns, by row and asset."""

    @classmethod
    def of(cls, prices: Floats, actions: Array) -> "Resampling":
        """Take the returns of aligned prices. A split is no return, so it is taken out."""
        if len(prices) <= _FEWEST_BLOCKS:
            raise InputError(
                f"Futures are drawn from past returns, and {len(prices)} prices are too few. "
                f"Give at least {_FEWEST_BLOCKS + 1}, or leave out {option('replicates')}."
            )
        returns = np.diff(np.log(prices), axis=0)
        for row, kind, asset, _, ratio in actions.tolist():
            if kind == accounts.TAKEOVER:
                raise InputError(
                    f"Futures need the same assets throughout, and {option('actions')} has a "
                    "takeover. Leave it out, and pick assets or dates without it by "
                    f"{option('column')}, {option('start')} or {option('end')}."
                )
            if 0 < row < len(prices):
                returns[row - 1, asset] += math.log(ratio)
        return cls(prices[-1], returns)

    @property
    def block_rows(self) -> int:
        return min(_LONGEST_BLOCK, len(self.returns) // _FEWEST_BLOCKS)

    @property
    def seeds_needed(self) -> int:
        return 1

    def without_growth(self) -> "Resampling":
        """A copy in which each asset's log returns average zero."""
        return self._replace(returns=self.returns - self.returns.mean(axis=0))

    def prices(self, seeds: list[int], rows: int) -> Floats:
        """Draw one future. Every asset takes the same rows, so they still move together."""
        count, block = len(self.returns), self.block_rows
        starts = stream(seeds[0], "blocks").integers(count, size=math.ceil((rows - 1) / block))
        drawn = (starts[:, None] + np.arange(block)).ravel()[: rows - 1] % count
        changes = np.zeros((rows, len(self.last_prices)))
        np.cumsum(self.returns[drawn], axis=0, out=changes[1:])
        return np.asarray(self.last_prices * np.exp(changes))
