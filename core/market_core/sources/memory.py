"""Turning data in memory (a list, an array, a dict or a data frame) into a pyarrow table."""

import sys
from operator import length_hint
from typing import Any

import numpy as np
import pyarrow as pa

from market_core.base.arrays import as_numbers, hidden_as_none
from market_core.base.errors import InputError, quoted
from market_core.prices.cells import require_table_size


def as_arrow(data: Any) -> Any:
    """The data as a table, in which masked values are missing."""
    try:
        require_table_size(*_size(data))
        if isinstance(data, dict):
            data = _joined_by_date({name: hidden_as_none(each) for name, each in data.items()})
        elif hasattr(data, "to_frame"):
            data = data.to_frame(data.name or "price")
        is_table = isinstance(data, dict) or hasattr(data, "columns")
        return pa.table(data if is_table else {"price": as_numbers(data)}, nthreads=1)
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError, pa.ArrowException):
        raise InputError(
            "A source is a path, a preset, a run, a row of numbers or a table."
        ) from None


def _size(data: Any) -> tuple[int, int]:
    """The rows and columns of some data, found without copying them."""
    if isinstance(data, dict):
        return max(map(length_hint, data.values()), default=0), len(data)
    return length_hint(data), length_hint(data.columns) if hasattr(data, "columns") else 1


def _is_dated(column: Any) -> bool:
    """Whether a column is a pandas Series whose index holds something other than numbers."""
    index = getattr(column, "index", None)
    return hasattr(index, "nlevels") and column.ndim == 1 and column.index.dtype.kind not in "iuf"


def _joined_by_date(columns: dict[Any, Any]) -> Any:
    """A data frame in which dated Series meet by date. Any other dict is returned as it is."""
    dated = {name: each for name, each in columns.items() if _is_dated(each)}
    if not dated:
        return columns
    pd = sys.modules["pandas"]  # the caller has loaded it
    first = next(iter(dated.values())).index
    if all(each.index.equals(first) for each in dated.values()):
        plain = {name: np.asanyarray(each) for name, each in columns.items() if name not in dated}
        if any(len(each) != len(first) for each in plain.values()):
            raise InputError("The columns without dates are not as long as those with them.")
        if len({str(getattr(each.index, "tz", "")) for each in dated.values()}) == 1:
            return pd.DataFrame(columns | plain)
    for name in columns:
        if name not in dated:
            raise InputError(
                f"{quoted(name)} has no dates, so it cannot be lined up with series that have."
            )
        if not dated[name].index.is_unique:
            raise InputError(f"{quoted(name)} has two values for one date. Keep one of them.")
    if len({str(getattr(each.index, "tz", None)) for each in dated.values()}) > 1:
        dated = {name: _on_own_dates(each) for name, each in dated.items()}
    return pd.DataFrame(dated).sort_index()


def _on_own_dates(series: Any) -> Any:
    """Drop a Series' zone: daily prices keep their local dates, and intraday ones become UTC."""
    if not getattr(series.index, "tz", None):
        return series
    local = series.tz_localize(None)
    is_intraday = local.index.normalize().nunique() < 0.75 * len(local)
    return series.tz_convert(None) if is_intraday else local
