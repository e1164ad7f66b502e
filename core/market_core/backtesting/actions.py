"""Read a file of corporate actions: the splits and takeovers that unadjusted prices leave out."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from market_core.base.errors import InputError, quoted, require_choice, unknown
from market_core.prices.cells import cells_of
from market_core.prices.formats.detection import grids
from market_core.prices.options import ReadOptions
from market_core.prices.values.dates import read_dates

_COLUMNS = ("date", "action", "asset", "ratio")
_MAX_BYTES = 2_000_000
_RATIO = re.compile(r"(\d*[.,]?\d+)(?:\s*(?::|/|-?for-?)\s*(\d*[.,]?\d+))?")
_MAX_RATIO_LENGTH = 40


class Action(NamedTuple):
    """A split or takeover of one asset."""

    date: np.datetime64
    """The first day of the new prices."""
    kind: str
    asset: str
    ratio: float
    """New shares for each old one; or, in a takeover for cash, the cash."""
    into: str
    """What the holder ends up with: the buyer, `cash`, or in a split the asset itself."""


def match_asset(name: str, assets: Sequence[str]) -> str:
    """Return the asset of that name, or `cash`, as the price files spell it. Case may differ."""
    known = [*assets, "cash"]
    if name in known:
        return name
    for candidate in known:
        if candidate.casefold() == name.casefold():
            return candidate
    raise unknown("asset", name, known)


def read_actions(path: Path, assets: Sequence[str], date_order: str | None) -> list[Action]:
    """Read the file's actions, in order of date. Each must name one of `assets`."""
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise InputError(f"A file of actions is at most {_MAX_BYTES:,} bytes.")
        return _parse(path.read_bytes(), assets, ReadOptions(date_order=date_order))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _parse(data: bytes, assets: Sequence[str], options: ReadOptions) -> list[Action]:
    """Find the header among the rows that are not blank or comments, and read the rows below."""
    grid = next(grids(data, options))
    rows = {
        line: row
        for line, row in enumerate(grid.rows(np.arange(grid.height)), 1)
        if any(row) and not row[0].startswith("#")
    }
    top = next(
        (line for line, row in rows.items() if {cell.lower() for cell in row} >= set(_COLUMNS)),
        None,
    )
    if top is None:
        raise InputError(
            "It needs the header date,action,asset,ratio,into and rows such as "
            "1999-03-29,split,MSFT,2."
        )
    header = [cell.lower() for cell in rows[top]]
    records = {
        line: dict(zip(header, row, strict=True)) for line, row in rows.items() if line > top
    }
    if not records:
        return []
    lines = np.array(list(records))
    dates = read_dates(
        cells_of([each["date"] for each in records.values()]), None, lines, "", options
    ).times
    actions = []
    for date, (line, record) in zip(dates.astype("datetime64[D]"), records.items(), strict=True):
        try:
            if grid.widths.get(line - 1, 0) > len(header):
                raise InputError("it has more fields than the header.")
            actions.append(_action(date, record, assets))
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    if len(set(actions)) < len(actions):
        raise InputError("It lists one action twice. Remove the repeat.")
    return sorted(actions, key=lambda action: action.date)


def _action(date: np.datetime64, record: dict[str, str], assets: Sequence[str]) -> Action:
    """Check one row of the file, and turn it into an action."""
    if np.isnat(date):
        raise InputError(f"{quoted(record['date'])} is no date. Write it as 1999-03-29.")
    kind, asset = record["action"].lower(), match_asset(record["asset"], assets)
    require_choice("action", kind, ("split", "takeover"))
    into = asset if kind == "split" else match_asset(record.get("into") or asset, assets)
    if asset == "cash" or (kind == "takeover" and into == asset):
        raise InputError(
            "an action needs an asset, and a takeover another asset, or cash, under `into`."
        )
    return Action(date, kind, asset, _parse_ratio(record["ratio"]), into)


def _parse_ratio(text: str) -> float:
    """Read new shares for each old one, written as 2, 0.9, 0,9, 3:2, 3/2 or 3-for-2."""
    if match := _RATIO.fullmatch(text[:_MAX_RATIO_LENGTH]):
        new, old = (float(part.replace(",", ".")) for part in match.groups(default="1"))
        if new > 0 and old > 0 and math.isfinite(new / old):
            return new / old
    raise InputError(f"the ratio must be above 0, as in 2, 0.9 or 3:2; got {quoted(text)}.")
