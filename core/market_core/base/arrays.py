"""Names for the array types that pass between modules."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Array: TypeAlias = NDArray[Any]
Table: TypeAlias = dict[str, Array]
"""Columns of equal length, by name. `pandas.DataFrame(table)` takes it as it is."""

Record: TypeAlias = Any
"""One row of a structured array. Compiled code reads its fields as attributes."""


def record(**fields: str) -> np.dtype[np.void]:
    """The layout of a structured array."""
    return np.dtype(list(fields.items()), align=True)


def row_count(table: Table) -> int:
    return len(next(iter(table.values()), ()))


def stacked(tables: list[Table]) -> Table:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
