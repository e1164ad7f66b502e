"""A table's own floats and dates skip being spelt out, and must read as if they had been."""

import numpy as np
import pyarrow as pa
import pytest

from market_core import InputError
from market_core.prices.options import ReadOptions
from market_core.prices.reading import table_offers

ODD_PRICES = [None, np.nan, np.inf, -np.inf, 0.0, -999.0, 1e200, 1e-9, 1e21]
DATE_TYPES = [pa.date32(), *map(pa.timestamp, ("s", "ms", "us", "ns"))]
OPTIONS = [
    *[{}] * 6,
    {"missing": "-999"},
    {"header_rows": 0},
    {"header_rows": 2},
    {"date_column": "none"},
    {"date_format": "%Y-%m-%d"},
    {"price_column": "1"},
    {"ticker_column": "2"},
    {"kind": "levels"},
]


def random_dates(chance, rows):
    kind = DATE_TYPES[chance.integers(len(DATE_TYPES))]
    years = ["1890", "2020", "2020"]
    if kind != pa.timestamp("ns"):  # which cannot hold these years
        years += ["1400", "2560"]
    steps = chance.choice([1, 3, 0, 400], rows, p=[0.8, 0.18, 0.01, 0.01])
    days = np.datetime64(chance.choice(years), "D") + np.cumsum(steps).astype("timedelta64[D]")
    days = [days, days, days[::-1], chance.permutation(days)][chance.integers(4)]
    if kind != pa.date32():
        days = days + np.timedelta64(int(chance.choice([0, 0, 34_567])), kind.unit)
    return pa.array(days, kind, mask=chance.random(rows) < chance.choice([0, 0, 0.1]))


def random_prices(chance, rows):
    prices = 50 * np.exp(np.cumsum(chance.normal(0, 0.01, rows)))
    prices[chance.integers(rows) :] /= chance.choice([1, 1, 2, 100])
    is_odd = chance.random(rows) < chance.choice([0, 0.03, 0.3, 0.995])
    odd = chance.choice(ODD_PRICES, 2)
    return pa.array(np.where(is_odd, chance.choice(odd, rows), prices).tolist(), pa.float64())


def random_table(chance):
    rows = chance.choice([1, 3, 40, 700])
    names = [["Close"], ["A", ' "B" '], ["Open", "Close"], ["", "2"]][chance.integers(4)]
    columns = [(name, random_prices(chance, rows)) for name in names]
    if chance.random() < 0.85:
        columns.insert(chance.choice([0, len(names)]), ("Date", random_dates(chance, rows)))
    if chance.random() < 0.15:
        columns.append(("Time", pa.array(["16:00"] * rows)))
    table = pa.table(dict(columns))
    return pa.concat_tables([table[: rows // 2], table[rows // 2 :]])


def outcome(table, options):
    try:
        found = [offer.read() for offer in table_offers(table, options)]
    except InputError as error:
        return str(error)
    return [vars(each) | {"values": list(each.values), "times": list(each.times)} for each in found]


@pytest.mark.parametrize("seed", range(4))
def test_a_typed_table_and_its_spelling_read_alike(seed):
    chance, refusals = np.random.default_rng(seed), 0
    for _ in range(60):
        table, flags = random_table(chance), OPTIONS[chance.integers(len(OPTIONS))]
        options = ReadOptions(decimal=".", skip_nonpositive=chance.random() < 0.7, **flags)
        spelt = table.cast(pa.schema(dict.fromkeys(table.column_names, pa.string())))
        expected = outcome(spelt, options)
        assert outcome(table, options) == expected
        refusals += isinstance(expected, str)
    assert 0 < refusals < 45
