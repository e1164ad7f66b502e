"""`luck`, where the answer is known: random walks, and walks with an edge planted in them."""

import numpy as np
from scipy.signal import lfilter
from scipy.stats import binom

from market_core.trading.luck import SIGNIFICANCE, luck


def alarms(histories, days, persistence):
    """How often `luck` finds skill in owning a stock on each day after a rise."""
    random, count = np.random.default_rng(0), 0
    for _ in range(histories):
        returns = lfilter([1], [1, -persistence], 0.01 * random.standard_t(4, days))
        earned = np.where(returns[:-1] > 0, returns[1:], 0)
        count += luck(np.exp(earned.cumsum()), np.exp(returns[1:].cumsum())) < SIGNIFICANCE
    return count


def test_about_one_random_walk_in_twenty_raises_a_false_alarm():
    fewest, most = binom.interval(0.99, 1000, 0.05)
    assert fewest <= alarms(1000, days=250, persistence=0) <= most


def test_a_planted_edge_is_found():
    # The lead is about 3.5 standard errors, which a one-sided test finds 97 times in 100.
    assert alarms(100, days=1000, persistence=0.2) >= 85
