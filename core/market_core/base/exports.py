"""Write small tables as CSV that a spreadsheet opens safely."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from market_core.base.folders import replacing

_FORMULA = re.compile(r" *[=+@\t\r]| *-(?![\d.e+-]+$)")  # a range such as -1..1 is harmless


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    with replacing(path) as file:
        # A name may come from a file's, which need not be valid Unicode.
        text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="", write_through=True)
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(_safe_cell, header))
        writer.writerows(map(_safe_cell, row) for row in rows)
        text.detach()


def _safe_cell(value: Any) -> Any:
    """Leave NaN empty, and keep text from being run as a formula."""
    if isinstance(value, float) and math.isnan(value):
        return None
    if isinstance(value, str) and _FORMULA.match(value):
        return "'" + value
    return value
