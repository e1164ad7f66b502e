"""Functions that turn what a caller gave into a flag, a number, a path and so on.

Each raises TypeError or ValueError if the value will not do. The first line of its docstring
goes into the message that the user then reads: "seed must be a whole number".
"""

import inspect
import os
import sys
import time
from collections.abc import Iterable, Set
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Annotated, Any, TypeAlias

from market_core.base.errors import InputError
from market_core.base.results import Progress

_MAX_NAME_LENGTH = 255
_MAX_PATH_LENGTH = 4000
_FLAGS = {"true": True, "1": True, "false": False, "0": False}


def unwrap_numpy_scalar(value: Any) -> Any:
    """Any value. A single flag, number or text of numpy's becomes Python's own."""
    if getattr(value, "ndim", None) == 0 and value.dtype.kind in "biufU":
        return value.item()
    return value


def as_flag(value: Any) -> bool:
    """Either True or False."""
    text = str(value).lower()
    if text not in _FLAGS:
        raise ValueError
    return _FLAGS[text]


def as_number(value: Any) -> float:
    """A number."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal | str):
        raise TypeError
    return float(value)


def as_whole_number(value: Any) -> int:
    """A whole number."""
    if type(value) is int or (isinstance(value, str) and value.isdecimal()):
        return int(value)  # seeds have more digits than a float holds
    number = as_number(value)
    if not number.is_integer():
        raise ValueError
    return int(number)


def as_path(value: Any) -> str:
    """A name or a path.

    A stored run or sweep stands for its folder.
    """
    if hasattr(value, "folder"):
        if value.folder is None:
            raise InputError("This run was not stored. Give it `out` when you make it.")
        value = value.folder
    path = os.path.expanduser(os.fsdecode(value))  # noqa: PTH111
    longest_name = max(len(name) for name in path.replace(os.sep, "/").split("/"))
    is_too_long = longest_name > _MAX_NAME_LENGTH or len(path) > _MAX_PATH_LENGTH
    if not path or b"\0" in os.fsencode(path) or is_too_long:
        raise ValueError
    return path


def as_list(value: Any) -> list[Any]:
    """A list.

    Any collection with an order will do, but not text, a set or a dict.
    """
    is_dict = hasattr(value, "items")
    if is_dict or isinstance(value, str | bytes | Set) or not isinstance(value, Iterable):
        raise TypeError
    return list(value)


def as_dict(value: Any) -> dict[Any, Any]:
    """A dict.

    Anything with items will do, such as a pandas Series.
    """
    if not hasattr(value, "items"):
        raise TypeError
    return dict(value.items())


def as_progress(value: Any) -> Progress | None:
    """Either True, or a function of the work done and the work in all."""
    if isinstance(value, type):
        raise TypeError
    if isinstance(value, bool):
        return _percentage_printer() if value else None
    with suppress(ValueError):  # some built-in functions have no signature
        inspect.signature(value).bind(0, 1)
    return value  # type: ignore[no-any-return]


def _percentage_printer() -> Progress:
    """A progress function that writes a percentage to standard error, twice a second at most."""
    last_shown = -1.0

    def show(done: float, total: float) -> None:
        nonlocal last_shown
        if done >= total or time.monotonic() - last_shown > 0.5:
            last_shown = time.monotonic()
            end = "\n" if done >= total else ""
            print(f"\r{done / (total or 1):4.0%}", end=end, file=sys.stderr, flush=True)

    return show


def _as_label(value: Any) -> str:
    """A name or a number."""
    if isinstance(value, str):
        return value.encode(errors="replace").decode()  # as no file's text holds a surrogate
    return repr(as_number(value)).removesuffix(".0")


def _as_labels(value: Any) -> str:
    """A name, a number or a list of them."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        return _as_label(value)
    return ",".join(_as_label(unwrap_numpy_scalar(each)) for each in as_list(value))


Label: TypeAlias = Annotated[str, _as_label]
"""Text for which a number may stand, such as a column's name."""
Labels: TypeAlias = Annotated[str, _as_labels]
"""One label, or several with commas between them."""
