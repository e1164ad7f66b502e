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
    """Convert to an array of floats, with NaN for masked values.

    Unlike numpy, it refuses dates and complex numbers.
    """
    values = hidden_as_none(list(values) if isinstance(values, Iterator) else values)
    array = np.asarray(values)
    if array.dtype.kind in "mMc" or not array.ndim:
        raise TypeError
    if np.ma.is_masked(values):
        array = np.where(values.mask, np.nan, array)
    return np.asarray(array, float)


def hidden_as_none(values: Any) -> Any:
    """Put None for numpy's `masked` and pandas' `NA` in a list. Anything else stays as it is."""
    if not isinstance(values, list | tuple) or set(map(type, values)) <= {float, int}:
        return values
    return [
        None if _is_hidden(each) else as_numbers(each) if np.ma.is_masked(each) else each
        for each in values
    ]


def _is_hidden(value: Any) -> bool:
    return value is np.ma.masked or type(value).__name__ == "NAType"


def _as_steps(given: Any) -> Floats:
    """A row of numbers, or a series from read_prices."""
    given = getattr(given, "steps", given)
    given = list(given) if isinstance(given, Iterator) else given
    numbers = as_numbers(given)
    if numbers.ndim > 1 or not np.isnan(numbers).any():
        return numbers
    # What the caller has hidden is left out. A plain NaN stays, since it may be a fault.
    return numbers[[not _is_hidden(each) for each in given]]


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
