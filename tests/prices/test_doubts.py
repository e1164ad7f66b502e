"""What is ambiguous or wrong gets a message with the option that settles it, never a guess."""

import datetime
import gzip

import numpy as np
import openpyxl
import pytest

from market_core import InputError, read_prices


@pytest.fixture
def read(tmp_path):
    def call(text, **options):
        (tmp_path / "a.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_prices(tmp_path / "a.csv", **options)

    return call


@pytest.mark.parametrize(
    ("text", "message", "option", "values"),
    [
        (
            "Date,P\n01/02/2024,1\n02/02/2024,2\n01/03/2024,3\n02/03/2024,4",
            'date_order="dmy"',
            {"date_order": "mdy"},
            [1, 3, 2, 4],
        ),
        (
            "Date,P\n13/01/2024,1\n01/14/2024,2\n15/01/2024,3",
            "mixes date orders",
            {"date_order": "dmy"},
            [1, 3],
        ),
        (
            'Date,P\n2024-01-02,"1,234"\n2024-01-03,"1,250"',
            'decimal=","',
            {"decimal": ","},
            [1.234, 1.25],
        ),
        (
            "Date;P\n2024-01-02;1.234\n2024-01-03;1.250",
            'decimal=","',
            {"decimal": ","},
            [1234, 1250],
        ),
        (
            "Date;P\n2024-01-02;1.5\n2024-01-03;1,25\n2024-01-04;2.5",
            "mixes decimal",
            {"decimal": "."},
            [1.5, 2.5],
        ),
        (
            "Date,P\n2024-01-03,5\n2024-01-02,1\n2024-01-02,2",
            "line 3 .* duplicates=|line 4 .* duplicates=",
            {"duplicates": "last"},
            [2, 5],
        ),
        (
            "Date,P\n2024-01-02,1\n2024-01-03,0\n2024-01-04,2",
            "0 on 2024-01-03.*skip_nonpositive=True",
            {"skip_nonpositive": True},
            [1, 2],
        ),
        (
            "Date,P\n2024-01-02,1\n2024-01-03,-999\n2024-01-04,2",
            "-999 on",
            {"missing": "-999"},
            [1, 2],
        ),
        ("0.5%\n-1%\n2%\n(1.5)", 'kind="returns"', {"kind": "returns"}, [0.005, -0.01, 0.02, -1.5]),
        (
            "Date,Open,Volume\n2024-01-02,1,5\n2024-01-03,2,6",
            "column= to pick one: Open, Volume",
            {"column": "open"},
            [1, 2],
        ),
        (
            "Date,P\nday 2 of 2024 (UTC),1\nday 3 of 2024 (UTC),2",
            "date_format=",
            {"date_format": "day %j of %Y (UTC)"},
            [1, 2],
        ),
        (
            "Date,Close,Close\n2024-01-02,1,5\n2024-01-03,2,6",
            "price_column=",
            {"price_column": "3"},
            [5, 6],
        ),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(read, text, message, option, values):
    with pytest.raises(InputError, match=message):
        read(text)
    np.testing.assert_allclose(read(text, **option).values, values)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("Date,Close\n", "no rows"),
        ("<!DOCTYPE html><p>429</p>", "web page"),
        ("Date,Close\n2024-01-02,12,5\n2024-01-03,12,7", "names 2 columns"),
        (
            'Date,Close\n2024-01-02,1\n2024-01-03,"2\n2024-01-04,3\n2024-01-05,4',
            "line 3 is not closed",
        ),
        pytest.param(gzip.compress(b"1\n2\n" * 99)[:-9], "damaged", id="cut gzip"),
    ],
)
def test_a_broken_file_is_explained(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1.5\n2.5\n3", [1.5, 2.5, 3]),
        ("12,5\n12,75\n11,5", [12.5, 12.75, 11.5]),
        ("price\n1,234.5\n999.5", [1234.5, 999.5]),
        ("1,100\n2,101\n3,99\n4,98", [100, 101, 99, 98]),
        (",0\n0,1.5\n1,2.5\n2,2", [1.5, 2.5, 2]),
        ("Datum;Kurs\n13.01.2024;998\n14.01.2024;1.002\n15.01.2024;999", [998, 1002, 999]),
        ("sep=;\nDate;Close;\n2024-01-02;1;\n2024-01-03;2;\n", [1, 2]),
        ("year,month,price\n2020,2,2\n2020,1,1\n2019,12,3", [3, 1, 2]),
        ("Quarter,Value\n2020Q2,2\n2020Q1,1", [1, 2]),
        ("Date,Prev Close,Last,Close\n2024-01-02,1,2,3\n2024-01-03,3,5,4", [3, 4]),
        ("Date,Close,Volume\n2024-01-02,10.5,5\n2024-01-03,11.5,6\n2024-01-04,1", [10.5, 11.5]),
        ("日期,开盘,收盘\n2024-01-02,1,2\n2024-01-03,2,3".encode("gb18030"), [2, 3]),
        ("Date;Ouverture;Clôture\n13 févr. 2024;1;2\n14 août 2024;2;3".encode("cp1252"), [2, 3]),
    ],
)
def test_odd_but_clear_files(read, text, values):
    np.testing.assert_array_equal(read(text).values, values)


def test_every_skipped_row_is_counted_with_its_reason(read):
    rows = [f"2024-01-{day:02},{day}" for day in range(1, 21)]
    rows += [
        "2024-01-20,20",
        "",
        "2024-01-22,null",
        "2024-01-23,oops",
        "2024-01-24,1,5",
        "Total,99",
    ]
    series = read("Date,Close\n" + "\n".join(rows))
    reasons = (
        "no date",
        "wrong number of fields",
        "missing price",
        "unreadable price",
        "repeated date",
    )
    assert series.skipped == dict.fromkeys(reasons, 1) and len(series.values) == 20
    assert any("'oops' on line 25" in warning for warning in series.warnings)


def test_from_and_to_are_inclusive_at_their_own_precision(read):
    text = "2023-12-31 23:00,1\n2024-01-01 09:00,2\n2024-01-31 16:00,3\n2024-02-01 00:00,4"
    assert list(read(text, start="2024", end="2024-01").values) == [2, 3]
    assert list(read(text, end=datetime.date(2024, 1, 1)).values) == [1, 2]
    with pytest.raises(InputError, match="runs from 2023-12-31"):
        read(text, start="2030")


def test_a_split_and_returns_are_noticed(read):
    walk = 100 * np.exp(np.cumsum(np.random.default_rng(0).normal(0, 0.01, 300)))

    def warnings(values, **options):
        return " ".join(read("\n".join(map(str, values)), **options).warnings)

    assert not warnings(walk)
    assert "4-for-1 split" in warnings(np.where(np.arange(300) < 150, walk, walk / 4))
    assert "looks like returns" in warnings(walk[1:] / walk[:-1])
    assert "looks like prices" in warnings(np.linspace(1, 2, 300) * walk, kind="returns")


def test_size_limits_count_what_is_unpacked(read, tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = 1, 2
    book.save(tmp_path / "sparse.xlsx")
    with pytest.raises(InputError, match="The limits are"):
        read_prices(tmp_path / "sparse.xlsx")
    monkeypatch.setattr("market_core.prices.formats.detection.MAX_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        read(gzip.compress(b"1\n" * 1000))


def table_of(header):
    """Column k holds prices near 100·k."""
    names = header.split(",")
    rows = [
        [f"2024-01-{day:02}", *(f"{100 * k + day}.5" for k in range(1, len(names) + 1))]
        for day in range(1, 9)
    ]
    return "\n".join(",".join(row) for row in [["Date", *names], *rows])


@pytest.mark.parametrize(
    "header",
    [
        "BAS.DE,SAP.DE",
        "AAPL,LOW",
        "AAPL,SON,PX,CAP.PA",
        "Growth Fund,Value Fund",
        "Gold,High Yield,T. Rowe Price",
    ],
)
def test_an_asset_whose_name_holds_a_common_word_is_not_lost(read, header):
    with pytest.raises(InputError, match=f"column= to pick one: {header.replace(',', ', ')}"):
        read(table_of(header))


@pytest.mark.parametrize(
    ("header", "chosen"),
    [
        ("NAV per Share,Ex-Dividends,Shares Outstanding", "NAV per Share"),
        ("Price per share,Units,Market Value", "Price per share"),
        ("Close,Split Adjusted Close,Adj Volume", "Split Adjusted Close"),
        ("LOW.Open,LOW.Close,LOW.Adjusted", "LOW.Adjusted"),
        ("Close,Non-Adjusted Close,Settle", "Close"),
        ("OPEN,HIGH,LOW,LAST,OI", "LAST"),
        ("Closing Yield,Price (EUR)", "Price (EUR)"),
    ],
)
def test_the_price_is_told_from_its_neighbours(read, header, chosen):
    assert read(table_of(header)).column == chosen


def test_side_by_side_series_keep_their_own_dates(read):
    rows = [
        f"2024-01-{day:02},{day}.5," + (f"2024-02-{day:02},9{day}" if day < 6 else ",")
        for day in range(1, 9)
    ]
    for header in ("Date,AAA,Date,BBB", "AAA,,BBB,\nDate,PX_LAST,Date,PX_LAST"):
        series = read("\n".join([header, *rows]), column="BBB")
        assert (series.label(0), series.label(-1), series.skipped) == (
            "2024-02-01",
            "2024-02-05",
            {},
        )


@pytest.mark.parametrize(
    ("header", "row", "last"),
    [
        ("Date,Hour,Price", "2024-01-02,{n},5.5", "2024-01-02T20:00:00"),
        ("Expiry,Date,Price", "2025-06-20,2024-01-{n:02},5.5", "2024-01-20"),
        ("close,t", "5.5,17000000{n:02}", "2023-11-14T22:13:40"),
        ("Week,Price", "2024-W{n:02},5.5", "2024-05-13"),
    ],
)
def test_less_usual_times(read, header, row, last):
    assert read("\n".join([header, *(row.format(n=n) for n in range(1, 21))])).label(-1) == last


def test_damage_done_by_spreadsheets_is_refused(read):
    days = [datetime.date(2024, 1, 1) + datetime.timedelta(count) for count in range(60)]
    swapped = [f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day}" for day in days]
    with pytest.raises(InputError, match="Day and month are swapped"):
        read("\n".join(f"{day},5.5" for day in swapped))
    with pytest.raises(InputError, match="comma inside numbers"):
        read(
            "\n".join(
                ["Date,Close", *(f"{day},{950 + count:,}.5" for count, day in enumerate(days))]
            )
        )
