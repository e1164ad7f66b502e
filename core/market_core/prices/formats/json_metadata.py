"""Work into JSON's rows of prices what stands beside them: a time zone, and lists of payouts."""

import datetime
import re
import zoneinfo
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple

from market_core.prices import vocabulary
from market_core.prices.values.local_dates import IN_OWN_ZONE

_TIME_WORDS = vocabulary.DATE | {"time", "t", "timestamps", "ex"}
_AMOUNT_WORDS = vocabulary.PAYOUT | {"amount", "value", "cash"}
_ZONE_KEY = re.compile(r"time.?zone|^tz|^zone$|(gmt|utc).?offset", re.IGNORECASE)
_MOST_KEYS = 100  # an object with more is a table, not a description of one
_UNREADABLE = (ValueError, TypeError, OverflowError, OSError, KeyError)


class _Bars(NamedTuple):
    """An object that holds one asset's rows: as `records`, or else as lists side by side."""

    node: dict[str, Any]
    time_key: str
    records: list[dict[str, Any]] | None

    @property
    def stamps(self) -> list[Any]:
        if self.records is None:
            return list(self.node[self.time_key])
        return [record.get(self.time_key) for record in self.records]

    def set_column(self, key: str, cells: list[str]) -> None:
        if self.records is None:
            self.node[key] = cells
            return
        for record, cell in zip(self.records, cells, strict=True):
            record[key] = cell


def apply_metadata(documents: list[Any]) -> list[str]:
    """Put daily times in their own zone, and payouts in columns, in place. Returns notes."""
    notes, found = [], list(_all_bars(documents))
    payouts: list[dict[str, list[str]]] = []
    for bars in found:
        zone, events = _zone(bars.node), list(_payout_lists(bars))
        payouts.append({})
        if not zone and not events:
            continue
        with suppress(*_UNREADABLE):  # the reader of dates says what is wrong with them
            moments = [_moment(stamp) for stamp in bars.stamps]
            # Midnights in UTC are plain dates, whatever the exchange's zone.
            if all(each.time() == datetime.time() for each in moments):
                zone = None
            days = [_local(each, zone).toordinal() for each in moments]
            if zone and len(set(days)) >= 0.75 * len(days):
                notes += _move_to_zone(bars, moments, zone)
            for holder, key, listed in events:
                payouts[-1][key] = _payout_column(listed, days, zone)
                del holder[key]
        notes += [f"not read: the payouts in {key}" for holder, key, _ in events if key in holder]
    # All assets get the same columns, so that their tables can be stacked.
    for key in dict.fromkeys(key for columns in payouts for key in columns):
        for bars, columns in zip(found, payouts, strict=True):
            bars.set_column(key, columns.get(key) or ["0"] * len(bars.stamps))
    return list(dict.fromkeys(notes))


def _key_among(record: dict[str, Any], names: frozenset[str]) -> str:
    keys = list(record)[:_MOST_KEYS]
    return next((key for key in keys if vocabulary.consists_of(key, names)), "")


def _is_payouts(key: str) -> bool:
    return vocabulary.consists_of(key, vocabulary.PAYOUT | {"capital", "cash"})


def _all_bars(node: Any) -> Iterator[_Bars]:
    """Each object, at any depth, that holds a list of times or a list of dated records."""
    if isinstance(node, list):
        for child in node:
            if not isinstance(child, dict) or not _has_parts(child):
                return  # these are rows
            yield from _all_bars(child)
    elif isinstance(node, dict) and _has_parts(node):
        lists = {key: each for key, each in node.items() if isinstance(each, list) and each[1:]}
        if key := _key_among(lists, _TIME_WORDS):
            yield _Bars(node, key, None)
            return
        for name, rows in lists.items():
            is_records = not _is_payouts(name) and all(isinstance(row, dict) for row in rows)
            key = _key_among(rows[0], _TIME_WORDS) if is_records else ""
            if key and isinstance(rows[0][key], str):
                yield _Bars(node, key, rows)
                return
        for child in node.values():
            yield from _all_bars(child)


def _has_parts(node: dict[str, Any]) -> bool:
    return any(isinstance(child, dict | list) for child in node.values())


def _zone(node: dict[str, Any]) -> datetime.tzinfo | None:
    """The zone that an object or its metadata gives. A name beats an offset: it knows summers."""
    holders = [node, *(each for each in node.values() if isinstance(each, dict))]
    given = [
        value
        for holder in holders
        for key, value in list(holder.items())[:_MOST_KEYS]
        if isinstance(value, str) and _ZONE_KEY.search(key)
    ]
    for text in given:
        if re.fullmatch(r"[A-Z][A-Za-z]+(/[\w+-]{1,30}){1,2}", text) and "UTC" not in text:
            with suppress(*_UNREADABLE):
                return zoneinfo.ZoneInfo(text)
    for text in given:
        if found := re.fullmatch(r"(?:UTC|GMT)?([-+]?)(1[0-4]|0?\d)(?::?(00|30|45))?", text):
            seconds = int(f"{found[1]}1") * (3600 * int(found[2]) + 60 * int(found[3] or 0))
        else:
            seconds = int(text) if re.fullmatch(r"-?\d{4,5}", text) else 0
        if 0 < abs(seconds) <= 14 * 3600 and not seconds % 900:
            return datetime.timezone(datetime.timedelta(seconds=seconds))
    return None


def _ticks_a_second(stamp: str) -> int:
    return 1000 if len(stamp) > 11 else 1


def _is_unix_time(stamp: str) -> bool:
    """Whether text is a whole number that is not a date such as 20240131."""
    return bool(re.fullmatch(r"-?\d{1,13}", stamp)) and not re.fullmatch(r"(19|20)\d{6}", stamp)


def _moment(stamp: str) -> datetime.datetime:
    """Parse a Unix time in seconds or milliseconds, or an ISO date."""
    if not _is_unix_time(stamp):
        return datetime.datetime.fromisoformat(stamp)
    start = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
    return start + datetime.timedelta(seconds=int(stamp) / _ticks_a_second(stamp))


def _local(moment: datetime.datetime, zone: datetime.tzinfo | None) -> datetime.datetime:
    is_utc = moment.utcoffset() == datetime.timedelta()
    return moment.astimezone(zone) if zone and is_utc else moment


def _move_to_zone(
    bars: _Bars, moments: list[datetime.datetime], zone: datetime.tzinfo
) -> list[str]:
    """Write the times as the exchange's clock showed them, if that changes a date."""
    local = [_local(each, zone) for each in moments]
    if all(new.date() == old.date() for new, old in zip(local, moments, strict=True)):
        return []
    stamps = [
        str(round(each.replace(tzinfo=datetime.UTC).timestamp()) * _ticks_a_second(stamp))
        if _is_unix_time(stamp)
        else each.replace(tzinfo=datetime.UTC).isoformat()
        for stamp, each in zip(bars.stamps, local, strict=True)
    ]
    bars.set_column(bars.time_key, stamps)
    # A fixed offset is an hour out for half the year, which the weekdays may yet have to mend.
    is_named = isinstance(zone, zoneinfo.ZoneInfo)
    return [f"{IN_OWN_ZONE} {zone}" if is_named else f"times moved to {zone}"]


def _payout_lists(bars: _Bars) -> Iterator[tuple[dict[str, Any], str, list[dict[str, Any]]]]:
    """Each list of payouts beside the rows, after the object and the key that hold it."""
    for holder in (bars.node, bars.node.get("events")):
        if not isinstance(holder, dict):
            continue
        for key, child in list(holder.items())[:_MOST_KEYS]:
            if not isinstance(child, dict | list) or not child or not _is_payouts(key):
                continue
            if isinstance(child, dict):
                child = [
                    {"date": time} | (each if isinstance(each, dict) else {"amount": each})
                    for time, each in child.items()
                ]
            if all(isinstance(each, dict) for each in child):
                yield holder, key, child


def _payout_column(
    events: list[dict[str, Any]], days: list[int], zone: datetime.tzinfo | None
) -> list[str]:
    """The amount paid on each row, whose `days` are given."""
    row_of_day = {day: row for row, day in reversed(list(enumerate(days)))}
    ordered = sorted(row_of_day)
    gap = median([later - day for day, later in pairwise(ordered)] or [1])
    # A weekly or monthly bar that is dated by its first day closes after what is paid within it.
    dates = [datetime.date.fromordinal(day) for day in ordered]
    starts = [each.weekday() == 0 if gap < 10 else each.day < 5 for each in dates]
    is_dated_by_start = gap > 4 and 2 * sum(starts) > len(starts)
    amounts = [0.0] * len(days)
    for event in events:
        stamp = event["exDate"] if "exDate" in event else event[_key_among(event, _TIME_WORDS)]
        day = _local(_moment(stamp), zone).toordinal()
        place = bisect_right(ordered, day) - 1 if is_dated_by_start else bisect_left(ordered, day)
        if ordered[0] <= day < ordered[-1] + gap and place < len(ordered):
            amounts[row_of_day[ordered[place]]] += float(event[_key_among(event, _AMOUNT_WORDS)])
    return [f"{amount:.10f}" for amount in amounts]
