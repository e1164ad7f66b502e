"""The array types that pass between modules, and a few helpers for them."""

from collections.abc import Iterator
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Array: TypeAlias = NDArray[Any]
Table: TypeAlias = dict[str, Array]
"""Columns of equal length, by name. `pandas.DataFrame(table)` takes it as it is."""

Record: TypeAlias = Any
"""One row of a structured array. Compiled code reads its fields as attributes."""


def as_numbers(values: Any) -> Floats:
    """Convert to an array of floats. Unlike numpy, it refuses dates and complex numbers."""
    array = np.asarray(list(values) if isinstance(values, Iterator) else values)
    if array.dtype.kind in "mMc" or not array.ndim:
        raise TypeError
    return np.asarray(array, float)


def _as_steps(given: Any) -> Floats:
    """A row of numbers, or a series from read_prices."""
    return as_numbers(getattr(given, "steps", given))


Steps: TypeAlias = Annotated[ArrayLike, _as_steps]
"""An argument that holds the changes of a series, such as its log returns."""


def record(**fields: str) -> np.dtype[np.void]:
    """The dtype of a structured array, from its fields' names and types."""
    return np.dtype(list(fields.items()), align=True)


def row_count(table: Table) -> int:
    return len(next(iter(table.values()), ()))


def stacked(tables: list[Table]) -> Table:
    """Join tables that have the same columns, one below the other."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def field_views(one_row: Array) -> dict[str, Any]:
    """A view of each field of a record array, to use as `views["cash"][0]`.

    Python reads and writes these several times faster than it does the fields of numpy's records.
    """
    return {name: one_row[name].data for name in one_row.dtype.names or ()}
