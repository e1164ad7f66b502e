"""Record arrays are restored by the names of their fields."""

import numpy as np

from market_core.base.arrays import record
from market_core.models.checkpoints import restore_array


def test_fields_may_be_added_moved_and_renamed():
    saved = np.array([(1.0, 2, 3.0)], record(price="f8", day="i8", leeway="f8"))
    array = np.array([(0, 7.0, 0.0, 0.0)], record(day="i8", new="f8", max_drift="f8", price="f8"))
    restore_array(array, saved)
    assert array.tolist() == [(2, 7.0, 3.0, 1.0)]
