"""A user's model's state, as arrays that a checkpoint can hold.

Arrays are kept as they are, and the rest as JSON, so that a checkpoint never holds pickled code.
"""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from market_core.base.arrays import Array

_DEEPEST = 200


class UnsavableError(Exception):
    """The state holds something that a checkpoint cannot."""


def pack_state(state: dict[str, Any]) -> dict[str, Array]:
    """The JSON under the key `state`, and each array under a key that the JSON gives."""
    arrays: dict[str, Array] = {}

    def packed(value: Any, within: tuple[int, ...] = ()) -> Any:
        if id(value) in within:
            raise UnsavableError("the state contains itself, so it cannot be saved")
        if len(within) > _DEEPEST:
            raise UnsavableError(f"the state is nested over {_DEEPEST} deep. Keep it flatter")
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            key = f"state_{len(arrays)}"
            arrays[key] = np.array(value)
            return {"array" if isinstance(value, np.ndarray) else "scalar": key}
        inside = (*within, id(value))
        if type(value) in (list, tuple):
            return {type(value).__name__: [packed(entry, inside) for entry in value]}
        if type(value) is dict:
            pairs = [[packed(key, inside), packed(entry, inside)] for key, entry in value.items()]
            return {"dict": pairs}
        if value is None or isinstance(value, int | float | str):
            return value
        raise UnsavableError(
            f"the state holds a {type(value).__name__}, which cannot be saved. Keep it to "
            "numbers, text, lists, dicts and numpy arrays"
        )

    try:
        text = json.dumps(packed(state))
    except ValueError:
        raise UnsavableError("the state holds a whole number too long to be saved") from None
    return {"state": np.array(text)} | arrays


def unpack_state(saved: Mapping[str, Array]) -> Any:
    """The state that `pack_state` was given."""

    def unpacked(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        ((kind, content),) = value.items()
        if kind == "array":
            return saved[content].copy()
        if kind == "scalar":
            return saved[content][()]
        if kind == "dict":
            return {unpacked(key): unpacked(entry) for key, entry in content}
        entries = [unpacked(entry) for entry in content]
        return entries if kind == "list" else tuple(entries)

    return unpacked(json.loads(str(saved["state"])))
