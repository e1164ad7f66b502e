"""The steady growth that a backtest assumes, and how much it varies from future to future."""

import math
from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.base.seeds import stream

# A float ends near e^709. The rest is room for the capital and for the market's own moves.
_MAX_LOG_CHANGE = 500


class Growth(NamedTuple):
    """An assumed yearly growth, and its uncertainty."""

    rate: float | None
    """As a fraction: 0.07 is 7% a year. None leaves the prices with the growth that they have."""
    error: float
    """The standard deviation of the yearly log growth, ln(1 + rate), from future to future."""

    @classmethod
    def checked(cls, rate: float | None, error: float, has_futures: bool) -> "Growth":
        """Refuse a rate or an error that has no meaning."""
        if rate is not None and not -1 < rate < math.inf:
            raise InputError(
                f"{option('growth')} takes a yearly rate above -1, as in 0.07 for 7% or 3 for "
                f"300%; got {quoted(rate)}."
            )
        if not 0 <= error < math.inf:
            raise InputError(
                f"{option('growth_error')} takes 0 or more, as in 0.04 for 4 points a year; "
                f"got {quoted(error)}."
            )
        if error and not has_futures:
            raise InputError(
                f"{option('growth_error')} gives each future its own growth. Add "
                f"{option('replicates')}."
            )
        return cls(rate, error)

    def surprises(self, seed: int, count: int, years: float) -> Floats:
        """Draw how far each future's yearly log growth lies from the assumed one."""
        draws = stream(seed, "growth").standard_normal(count)
        for draw in (float(draws.min()), float(draws.max())):
            if not self._is_computable(years, draw * self.error):
                raise InputError(
                    f"With {option('growth_error', self.error)}, some futures' prices grow too "
                    "large or too small to compute. Give a smaller one (0.04 is 4 points), or "
                    f"fewer {option('days')}."
                )
        return draws * self.error

    def applied(self, prices: Floats, days_a_year: int, surprise: float = 0) -> Floats:
        """Multiply daily prices by the growth, with `surprise` added to its yearly logarithm."""
        years = np.arange(len(prices)) / days_a_year
        if not self._is_computable(float(years[-1]), surprise):
            raise InputError(
                f"With {option('growth', self.rate)} for {len(prices):,} days, prices would "
                "overflow or vanish. Give a growth nearer 0 (0.07 is 7%), or fewer "
                f"{option('days')}."
            )
        return np.asarray(prices * (1 + (self.rate or 0)) ** years * np.exp(surprise * years))

    def _is_computable(self, years: float, surprise: float) -> bool:
        return years * abs(math.log1p(self.rate or 0) + surprise) <= _MAX_LOG_CHANGE
