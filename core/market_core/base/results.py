"""The base class of results, which converts them for JSON, and two common argument types."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from pathlib import PurePath
from typing import Any, TypeAlias

Progress: TypeAlias = Callable[[float, float], None]
"""Called now and then with the work done so far, and the work in all."""
PathLike: TypeAlias = str | os.PathLike[str]


class Result:
    """The base of the dataclasses that public functions return.

    Fields declared with `repr=False` hold bulk data, and stay out of `to_dict`.
    """

    def to_dict(self) -> dict[str, Any]:
        """The figures as `--json` prints them, with None for what cannot be computed."""
        assert is_dataclass(self)
        return {each.name: plain(getattr(self, each.name)) for each in fields(self) if each.repr}


def plain(value: Any) -> Any:
    """The value in types that strict JSON can hold. NaN and infinity become None."""
    if isinstance(value, Result):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if isinstance(value, PurePath):
        return str(value)
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value
