"""Skill or luck? A test of whether a strategy's lead over holding could be chance.

Each day's lead is the strategy's log return less that of holding. If the strategy has no edge, each
lead was as likely to have the opposite sign. So the test draws many random patterns of signs, and
counts how often they add up to at least the real total.
"""

import math

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.seeds import stream

PATTERNS = 2000
SIGNIFICANCE = 0.05
"""A `luck` under this is hard to put down to chance. Of K strategies, divide it by K."""
_BITS_OF_BYTES = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).astype(float)
_ROUND_OFF = 1e-12
_ROWS_AT_ONCE = 32


def luck(values: Floats, holding: Floats) -> float:
    """The share of random patterns of signs that lead holding by at least as much as `values` did.

    Both are values over time, from before the first order. NaN if they are too short or hit zero.
    """
    if len(values) < 2 or not (np.min(values) > 0 and np.min(holding) > 0):
        return math.nan
    leads = np.diff(np.log(values)) - np.diff(np.log(holding))
    leads[np.abs(leads) < _ROUND_OFF] = 0.0
    # A random byte says which of eight days to flip, so all 256 sums of those days are tabulated.
    eight_days = np.pad(leads, (0, -len(leads) % 8)).reshape(-1, 8)
    random, flipped = stream(0, "luck"), np.zeros(PATTERNS)
    for start in range(0, len(eight_days), _ROWS_AT_ONCE):
        tables = eight_days[start : start + _ROWS_AT_ONCE] @ _BITS_OF_BYTES.T
        flips = np.frombuffer(random.bytes(len(tables) * PATTERNS), np.uint8).reshape(-1, PATTERNS)
        for sums, chosen in zip(tables, flips, strict=True):
            flipped += sums.take(chosen)
    # A pattern does at least as well exactly if the leads that it flips add up to no gain.
    return float(np.mean(flipped <= 0))


def luck_in_words(luck: float, is_ahead: bool) -> str:
    """One sentence on what a `luck` says of a single strategy, or of a player."""
    if not is_ahead:
        return "It did not beat holding, so there is no lead to explain."
    if math.isnan(luck):
        return "There are too few days to tell skill from luck."
    odds = f"{luck:.0%} of the time" if luck >= 0.01 else "less than 1% of the time"
    if luck < SIGNIFICANCE:
        return f"The lead is hard to put down to chance, which does as well {odds}."
    return f"This one history cannot tell the lead from chance, which does as well {odds}."
