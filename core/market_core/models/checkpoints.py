"""Putting saved arrays and random generators back, whichever release saved them."""

import numpy as np

from market_core.base.arrays import Array

_RELEASED_FIELD_NAMES = {
    "buy_factor": "below",
    "demand_scale": "stake",
    "drift_gain": "lift",
    "is_built": "is_filed",
    "least_scale_factor": "stake_floor",
    "log_cash_per_share": "tilt",
    "log_friction": "margin",
    "max_drift": "leeway",
    "max_news_response": "keenest",
    "max_price_response": "steepest",
    "price_without_order": "undisturbed",
    "rates_are_fresh": "is_surveyed",
    "rates_exploded": "in_frenzy",
    "sell_factor": "above",
}
"""What the checkpoints of release 0.1.0 call some fields."""


def restore_array(array: Array, saved: Array) -> None:
    """Copy `saved` into `array`. A field that the checkpoint lacks keeps its first value."""
    saved = saved.reshape(array.shape)
    if array.dtype.names is None:
        array[...] = saved
        return
    saved_fields = saved.dtype.names or ()
    for field in array.dtype.names:
        name = field if field in saved_fields else _RELEASED_FIELD_NAMES.get(field, "")
        if name in saved_fields:
            array[field] = saved[name]


def generator_state(generator: np.random.Generator) -> Array:
    """The whole state of an SFC64 generator, as six integers."""
    state = generator.bit_generator.state
    spare = np.array([state["has_uint32"], state["uinteger"]], np.uint64)
    return np.concatenate([state["state"]["state"], spare])


def restore_generator(generator: np.random.Generator, saved: Array) -> None:
    generator.bit_generator.state = {
        "bit_generator": "SFC64",
        "state": {"state": saved[:4]},
        "has_uint32": int(saved[4]),
        "uinteger": int(saved[5]),
    }
