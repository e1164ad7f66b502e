"""Bars without headings, calendars, rows as strings, remarks, encodings and the limits on size."""

import calendar
import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from market_core import InputError, load_scenario, read_prices

DAYS = pd.bdate_range("2021-01-01", "2022-12-31")
MONTHS = pd.date_range("2015-01-01", periods=72, freq="MS")
QUARTERS = MONTHS[::3]
CLOSES = np.round(80 * np.exp(np.cumsum(np.random.default_rng(3).normal(0, 0.01, 2000))), 2)
ISO = list(DAYS.strftime("%Y-%m-%d"))[:60]
ROWS = [f"{day},{close}" for day, close in zip(ISO, CLOSES, strict=False)]
NAMES = dict(enumerate(calendar.month_abbr))


@pytest.fixture
def read(tmp_path):
    def call(text, **options):
        text = "\n".join(text) if isinstance(text, list) else text
        (tmp_path / "a").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_prices(tmp_path / "a", **options)

    return call


def assert_whole(series, times=DAYS[:60]):
    np.testing.assert_array_equal(series.values, CLOSES[: len(times)])
    np.testing.assert_array_equal(series.times, times.to_numpy())


def bars(count, quiet=0):
    close = CLOSES[:count]
    opening = np.where(np.arange(count) < quiet, close, np.append(80, close[:-1]) + 0.01)
    margin = np.where(np.arange(count) < quiet, 0, 0.05)
    high, low = np.maximum(opening, close) + margin, np.minimum(opening, close) - margin
    volume = np.random.default_rng(1).integers(1, 900, count)
    return pd.DataFrame({"o": opening, "h": high, "l": low, "c": close, "v": volume}).round(2)


@pytest.mark.parametrize("order", ["ohlcv", "ochl", "vclho", "hloc"])
@pytest.mark.parametrize(
    ("form", "quiet"),
    [("%Y%m%d %H%M%S", 70), ("%Y%m%d;%H%M%S", 700), ("%Y.%m.%d;%H:%M", 900), ("%Y-%m-%d;%H%M", 0)],
)
def test_bars_without_headings(read, order, form, quiet):
    times = pd.date_range("2023-05-09 04:00", periods=900, freq="min")
    lines = bars(900, quiet)[list(order)].to_csv(sep=";", header=False, index=False).split()
    assert_whole(
        read([f"{at:{form}};{line}" for at, line in zip(times, lines, strict=True)]), times
    )


def test_a_row_of_totals_does_not_hide_bars(read):
    table = bars(60).set_axis(ISO)
    assert_whole(read(table.to_csv(header=False) + "Total," + ",".join(map(str, table.sum()))))


def test_unnamed_assets_are_not_taken_for_bars(read):
    for seed in range(10):
        walks = 50 + np.random.default_rng(seed).normal(0, 0.2, (60, 5)).cumsum(axis=0)
        with pytest.raises(InputError, match="5 series"):
            read(pd.DataFrame(walks, ISO).to_csv(header=False))


@pytest.mark.parametrize("separator", [",", ";", "|", "\t", " ", "~"])
@pytest.mark.parametrize(
    "wrap",
    [
        lambda head, rows: rows,
        lambda head, rows: [head, *rows],
        lambda head, rows: {"data": {"code": "7", "fields": head, "lines": rows}},
        lambda head, rows: {"result": [{"csv": "\n".join([head, *rows])}]},
    ],
)
def test_json_rows_as_strings(read, separator, wrap):
    table = bars(60).set_axis(ISO).set_axis(["open", "high", "low", "close", "volume"], axis=1)
    head, *rows = table.to_csv(sep=separator, index_label="date").splitlines()
    assert_whole(read(json.dumps(wrap(head, rows))))


@pytest.mark.parametrize("first", ["1e-05", "-2.5E+1", "1E2", "null", "NaN"])
def test_json_numbers_in_any_notation(read, first):
    values = read(f"[{first}, 2e-05, 0.5, 1.250e0]", kind="levels").values
    expected = [float(first)] if first[0] not in "nN" else []
    assert values.tolist() == [*expected, 2e-05, 0.5, 1.25]


def pivot(times, down, across):
    values = pd.Series(CLOSES[: len(times)], [getattr(times, down), getattr(times, across)])
    return values.unstack().rename_axis(index=down.title(), columns=None)


YEARLY = pivot(MONTHS, "year", "month")
NAMED = YEARLY.rename(columns=NAMES)
DAILY = pd.Series(CLOSES[: len(DAYS)], [DAYS.year, DAYS.day, DAYS.month]).unstack()
DAILY = DAILY.rename(columns=NAMES).rename_axis(["Year", "Day"])
CALENDARS = {
    "month numbers": (YEARLY.to_csv(), MONTHS),
    "years as floats": (NAMED.rename(float).to_csv(), MONTHS),
    "years last": (NAMED.reset_index().iloc[:, ::-1].to_csv(index=False), MONTHS),
    "totals": ("Index, 2015-2020\n" + NAMED.assign(Total=5.5).to_csv(), MONTHS),
    "newest first": (NAMED[::-1].to_csv(sep=";", decimal=",") + "Mean" + ";1,5" * 12, MONTHS),
    "spaces": (NAMED.rename_axis(None).to_string(), MONTHS),
    "months down": (NAMED.T.to_csv(), MONTHS),
    "numbers down": (YEARLY.T.to_csv(index_label="Month"), MONTHS),
    "records": (NAMED.reset_index().to_json(orient="records"), MONTHS),
    "quarters": (pivot(QUARTERS, "year", "quarter").add_prefix("Q").to_csv(), QUARTERS),
    "quarters down": (pivot(QUARTERS, "year", "quarter").add_prefix("Q").T.to_csv(), QUARTERS),
    "year and day": (DAILY.to_csv(), DAYS),
    "blocks": ("".join(f"Year {y}\n{DAILY.loc[y].to_csv()}\n" for y in (2022, 2021)), DAYS),
    "days across": ("".join(DAILY.loc[y].T.to_csv(index_label=str(y)) for y in (2021, 2022)), DAYS),
    "lists by year": (
        "Month,Close\n" + "".join(f"{y}\n{NAMED.loc[y].to_csv(header=False)}" for y in NAMED.index),
        MONTHS,
    ),
}


@pytest.mark.parametrize("name", CALENDARS)
def test_a_calendar_is_one_series(read, name):
    text, times = CALENDARS[name]
    assert_whole(read(text), times)


def test_a_calendar_from_python_or_by_columns(read):
    assert_whole(read_prices(NAMED), MONTHS)
    assert read(NAMED.to_csv(), column="Feb").values.tolist() == NAMED["Feb"].tolist()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (DAILY.loc[2021].to_csv(), "year is not given"),
        (NAMED.iloc[:, np.r_[6:12, :6]].to_csv(), "begin in January"),
        (NAMED.T.iloc[np.r_[6:12, :6]].to_csv(), "begin in January"),
        (NAMED.rename(lambda year: year - 2000).to_csv(), "four digits"),
        ("2021\n" + DAILY.loc[2021].reset_index().to_string(na_rep="", index=False), "not fit"),
    ],
    ids=range(5),
)
def test_a_doubtful_calendar_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_contracts_named_after_months_stay_apart(read):
    with pytest.raises(InputError, match="3 series"):
        read(["Date,Jan,Feb,Mar", *(f"{row},5,6" for row in ROWS)])


@pytest.mark.parametrize(
    "top",
    [
        "Date,ACME\n,Prices are delayed by a quarter of an hour",
        "Date,ACME\nPrices are delayed\nand may be revised",
        ",These figures are not advice.\nDate,ACME",
        "Prices in US dollars, delayed\nDate,ACME",
        "Date,ACME,,Prices are delayed by a quarter of an hour",
        ",ACME\nPrecision,2\nStatus,Provisional\nComment,Revised",
        "Symbol,ACME\n,These figures are not advice.\nDate,Close",
    ],
)
def test_a_remark_names_nothing(read, top):
    series = read([top, *ROWS])
    assert_whole(series)
    assert series.name == "ACME"


@pytest.mark.parametrize("title", ["Equity funds", "Open Ended (Growth, 2 plans)", "Bonds;;;"])
@pytest.mark.parametrize("length", [2, 60])
def test_titles_between_the_rows_of_a_list_of_funds(read, title, length):
    lines = ["Scheme Code;Scheme Name;Net Asset Value;Date"]
    for fund in range(8):
        lines += ["", title, "", f"House {'ABCDEFGH'[fund]} Mutual Fund", ""]
        lines += [
            f"{100 + fund};Fund {'ABCDEFGH'[fund]};{close + fund - 3:.2f};{day:%d-%b-%Y}"
            for day, close in zip(DAYS[:length], CLOSES, strict=False)
        ]
    series = read(lines, column="Fund D")
    assert_whole(series, DAYS[:length])
    assert series.column == "Net Asset Value"


@pytest.mark.parametrize(
    "between", [["", ""], ["Date,Close"], ["", "Page 2", "Date,Close"], ["March 2021"]]
)
def test_interruptions_of_one_series(read, between):
    assert_whole(read(["Date,Close", *ROWS[:20], *between, *ROWS[20:40], *between, *ROWS[40:]]))


def test_funds_under_their_own_titles_are_not_spliced(read):
    other = [f"{day},5.{place}" for place, day in enumerate(ISO)]
    lines = ["Date,NAV", "Alpha Fund", *other, "", "Beta Fund", *ROWS]
    assert "2 tables" in read(lines).warnings[0]
    assert_whole(read(lines, sheet="Beta Fund"))


WIDE = {f"S{place}": [1.5, 2.5, 3.5, 4.5] for place in range(20_001)}


@pytest.mark.parametrize(
    "document",
    [
        WIDE,
        [dict.fromkeys(WIDE, 1.5)] * 4,
        {"data": [[1.5] * len(WIDE)] * 4},
        {name: dict.fromkeys(ISO[:3], 1.5) for name in WIDE},
    ],
    ids=["columns", "records", "rows", "by date"],
)
def test_wide_json_is_refused_before_it_is_parsed(read, document, monkeypatch):
    text = json.dumps(document)
    monkeypatch.delattr("market_core.prices.formats.json_tables._documents")
    with pytest.raises(InputError, match=r"limit.*20,000"):
        read(text)


def test_the_limits_hold_for_other_tables(read):
    book = io.BytesIO()
    with zipfile.ZipFile(book, "w") as archive:
        cell = '<table:table-cell table:number-columns-repeated="30000" office:value-type="float"/>'
        archive.writestr("content.xml", f"<table:table-row>{cell}</table:table-row>")
    for text in (book.getvalue(), json.dumps(["1;" * 20_001] * 3)):
        with pytest.raises(InputError, match="20,000"):
            read(text)
    for table in (WIDE, pd.DataFrame(np.ones((2, 20_001))), np.broadcast_to(1.0, 10**8 + 1)):
        with pytest.raises(InputError, match="20,000"):
            read_prices(table)


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("平静的市场", "gbk"),
        ("我的股票市场模拟", "gbk"),
        ("조용한 주식 시장", "cp949"),
        ("marché", "cp1252"),
    ],
)
def test_a_guessed_encoding_is_told(tmp_path, read, words, encoding):
    (tmp_path / "a.toml").write_bytes(f'model = "dsem"\ndescription = "{words}"'.encode(encoding))
    with pytest.warns(UserWarning, match="save it as UTF-8"):
        assert load_scenario(tmp_path / "a.toml").to_dict()["description"] == words
    data = "\n".join([f"Date,{words}", *ROWS]).encode(encoding)
    assert "a guess" in " ".join(read(data).notes)
    assert "guess" not in " ".join(read(data, encoding=encoding).notes)
