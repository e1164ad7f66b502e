"""Turn JSON and JSON Lines into a grid, by finding the longest table in them at any depth."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from market_core.base.errors import InputError, quoted
from market_core.prices.cells import MAX_COLUMNS, Grid, cells_of, require_table_size, too_wide_error
from market_core.prices.formats.json_metadata import apply_metadata
from market_core.prices.formats.json_text import (
    headings_in,
    lines_in,
    require_few_columns,
    row_separator,
    split_rows,
)
from market_core.prices.values.written_dates import is_date
from market_core.prices.vocabulary import TICKER, consists_of

MAX_JSON_BYTES = 100_000_000
_ONE_LETTER_KEYS = {"t": "time", "o": "open", "h": "high", "l": "low", "c": "close", "v": "volume"}

Table: TypeAlias = dict[str | int, list[Any]]
"""Columns of one length, by name, or by place if they have none."""


def is_json(text: bytes) -> bool:
    """Whether text starts as a JSON object or array does. A heading such as [Date] does not."""
    value = rb"-?[\d.]+([eE][-+]?\d+)?|null|true|false|NaN|-?Infinity"
    return bool(re.match(rb'\s*(\{\s*["}]|\[\s*([{\["\]]|(%s)\s*,))' % value, text))


def json_grid(text: bytes) -> Grid:
    """Read the longest table in some JSON. Its keys, if it has any, make the header row."""
    if len(text) > MAX_JSON_BYTES:
        raise InputError(f"JSON is read up to {MAX_JSON_BYTES // 10**6} MB. Save it as CSV.")
    require_few_columns(text)
    try:
        documents = list(_documents(text.decode()))
        notes = apply_metadata(documents)
        table = _find_table(documents, "")
        require_table_size(_height(table), len(table))
        is_named = any(isinstance(name, str) for name in table)
        columns = []
        for name, cells in table.items():
            heading = [_as_text(name)] if is_named else []
            columns.append(cells_of(heading + [_as_text(cell) for cell in cells]))
    except json.JSONDecodeError as error:
        raise InputError(
            f"Its JSON is broken on line {error.lineno:,}, at character {error.colno:,}. "
            "Download it again."
        ) from None
    except (RecursionError, UnicodeError):
        raise InputError("Its JSON cannot be read as a table. Download it as CSV.") from None
    if not columns:
        start = " ".join(text[:400].decode(errors="replace").split())
        raise InputError(f"It is JSON with no rows of prices: {quoted(start, 200)}")
    return Grid(columns, ["JSON", *notes], header_rows=1 if is_named else None)


def _documents(text: str) -> Iterator[Any]:
    """Each JSON value in the text, one after another. Numbers are kept as the text written."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    next_value, end = re.compile(r"\S"), 0
    while start := next_value.search(text, end):
        document, end = decoder.raw_decode(text, start.start())
        yield document


def _as_text(cell: Any) -> str:
    """A string or a number as it was written. Null, booleans, lists and objects are blank."""
    return cell if isinstance(cell, str) else ""


def _find_table(node: Any, name: str, header: list[list[str]] | None = None) -> Table:
    """The longest table in a JSON value, or an empty one.

    `name` is the key under which the value stood. `header` has the lists of headings that stood
    beside it, as in {"columns": ["date", "close"], "data": [...]}.
    """
    if isinstance(node, dict):
        if _is_keyed_by_time(node):
            keys = list(node)
            times: Table = {"index" if keys[0] == "0" else "date": keys}
            return times | _table_from_rows(list(node.values()), name, [])
        names = {key: found for key, child in node.items() if (found := _as_headings(child))}
        beside = [*names.values(), *(header or [])]
        return _merged(
            (key, _find_table(child, key, beside))
            for key, child in node.items()
            if key not in names
        )
    if isinstance(node, str):
        node = lines_in(node)
    if not isinstance(node, list):
        return {}
    # A list is a table's rows, unless its items hold longer tables themselves.
    if len(node) > 1 and max(map(_longest_inside, node[:3])) <= len(node):
        return _table_from_rows(node, name, header or [])
    return _merged(
        (_ticker(child) or str(place), _find_table(child, name, header))
        for place, child in enumerate(node, 1)
    )


def _is_keyed_by_time(node: dict[str, Any]) -> bool:
    """Whether an object's keys are dates or numbers, as in {"2024-01-30": 9, "2024-01-31": 8}."""
    if len(node) < 2 or not all(key.lstrip("-").isdigit() or is_date(key) for key in [*node][:20]):
        return False
    return _longest_inside(next(iter(node.values()))) <= len(node)  # or its keys are tickers


def _longest_inside(row: Any) -> int:
    """The length of the longest table nested in a value. If it is long, the value is no row."""
    if not isinstance(row, dict | list):
        return 0
    parts = [*row.values()][:50] if isinstance(row, dict) else row[:50]
    nested = [part for part in parts if isinstance(part, dict | list)]
    own = len(row) if isinstance(row, list) and nested else 0
    return max(
        [own]
        + [_longest_inside(part) for part in nested]
        + [len(part) for part in nested if isinstance(part, list) or _is_keyed_by_time(part)]
    )


def _as_headings(node: Any) -> list[str]:
    """The headings in ["date", "close"] or [{"name": "date"}, …]; none for any other value."""
    if isinstance(node, str):
        return [] if lines_in(node) else headings_in(node)
    if not isinstance(node, list) or len(node) > 200 or row_separator(node):
        return []
    is_described = all(isinstance(each, dict) and not _has_numbers(each) for each in node)
    names = [each.get("name") for each in node] if is_described else node
    are_words = all(isinstance(each, str) and re.match(r"[^\W\d]", each) for each in names)
    if names and are_words and len(set(names)) == len(names) and not is_date(names[0]):
        return names
    return []


def _has_numbers(record: dict[str, Any]) -> bool:
    return any(_as_text(value)[:1].isdigit() for value in record.values())


def _ticker(node: Any) -> str:
    """The ticker that an object names, as in {"meta": {"symbol": "IBM"}}, or "" if it has none."""
    fields = _flatten(node) if isinstance(node, dict) else {}
    return next(
        (_as_text(cell) for key, cell in fields.items() if consists_of(key.split(" ")[-1], TICKER)),
        "",
    )


def _flatten(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Join nested keys: {"bid": {"close": 9}} becomes {"bid close": 9}.

    The one-letter keys of a price bar, such as "o" and "c", are spelt out.
    """
    fields: dict[str, Any] = {}
    has_one_letter_keys = "c" in record and ("o" in record or "t" in record)
    for key, value in record.items():
        name = prefix + (_ONE_LETTER_KEYS.get(key, key) if has_one_letter_keys else key)
        fields |= _flatten(value, f"{name} ") if isinstance(value, dict) else {name: value}
    return fields


def _table_from_rows(rows: list[Any], name: str, header: list[list[str]]) -> Table:
    """Make columns from a list of objects, of lists, of rows as strings, or of single values."""
    if separator := row_separator(rows):
        rows = split_rows(rows, separator)
        if len(_as_headings(rows[0])) == len(rows[-1]):
            rows, header = rows[1:], rows[:1]
    first = next((row for row in rows if row is not None), None)
    if isinstance(first, dict):
        records = [_flatten(row) if isinstance(row, dict) else {} for row in rows]
        keys = dict.fromkeys(key for record in records for key in record)
        require_table_size(len(rows), len(keys))
        return {key: [record.get(key) for record in records] for key in keys}
    if not isinstance(first, list):
        return {name or 0: rows}
    rows = [row if isinstance(row, list) else [] for row in rows]
    width = max(map(len, rows))
    require_table_size(len(rows), width)
    is_pair = width == 2 and name and not _as_headings(first)
    # In {"prices": [[time, 9], …]}, the key names the second column.
    fallback: Iterable[str | int] = [0, name] if is_pair else range(width)
    headings = next((each for each in header if len(each) == width), fallback)
    return {
        key: [row[place] if place < len(row) else None for row in rows]
        for place, key in enumerate(headings)
    }


def _height(table: Table) -> int:
    return len(next(iter(table.values()), []))


def _merged(children: Iterable[tuple[str, Table]]) -> Table:
    """Combine the tables that were found under several keys into one.

    Tables with the same columns are stacked, with their keys as tickers. Tables of a time and one
    value are joined on time. Otherwise, those as long as the longest stand side by side.
    """
    tables: dict[str, Table] = {}
    headings: set[str | int] = set()
    for name, table in children:
        if table:
            tables[name] = table
            headings.update(table)
        if len(headings) > MAX_COLUMNS:
            raise too_wide_error()
    if len(tables) < 2:
        return next(iter(tables.values()), {})
    tallest = max(tables.values(), key=_height)
    alike = {name: table for name, table in tables.items() if table.keys() == tallest.keys()}
    if len(alike) > 1 and len(tallest) > 1:
        require_table_size(sum(map(_height, alike.values())), len(tallest) + 1)
        stacked = {key: [cell for each in alike.values() for cell in each[key]] for key in tallest}
        return stacked | {"ticker": [name for name in alike for _ in range(_height(alike[name]))]}
    key = next(iter(tallest))
    series = [each for each in tables.values() if len(each) == 2 and next(iter(each)) == key]
    if len(tallest) == 2 and len(series) > 1:
        return _joined_on_time(series, key)
    merged: Table = {}
    has_one_letter_keys = {"t", "c"} <= tables.keys()
    for name, table in tables.items():
        if _height(table) != _height(tallest):
            continue
        for heading, cells in table.items():
            full_heading = _ONE_LETTER_KEYS.get(name, heading) if has_one_letter_keys else heading
            merged[f"{name} {full_heading}" if full_heading in merged else full_heading] = cells
    return merged


def _joined_on_time(series: list[Table], key: str | int) -> Table:
    """Join tables of two columns on their times, in column `key`. Gaps are None."""
    times = list(dict.fromkeys(_as_text(time) for each in series for time in each[key]))
    require_table_size(len(times), len(series) + 1)
    joined: Table = {key: times}
    for each in series:
        name = list(each)[1]
        found = dict(zip(map(_as_text, each[key]), each[name], strict=True))
        joined[name] = [found.get(time) for time in times]
    return joined
