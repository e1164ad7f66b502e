"""Any series, written in any supported layout, reads back the same."""

import contextlib
import csv
import datetime
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from market_core import InputError, analyze, read_prices

FRENCH = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."
PORTUGUESE = (
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro"
)
EPOCH = datetime.datetime(1970, 1, 1)
DATES = {
    **{
        form: lambda moment, form=form: moment.strftime(form)
        for form in (
            *("%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%Y%m%d", "%Y/%m/%d", "%d-%b-%y"),
            *("%b %d, %Y", "%A, %d %B %Y", "%Y-%m-%d 00:00:00+09:00", "%Y-%m-%dT00:00:00.000Z"),
        )
    },
    "french": lambda at: f"{at.day} {FRENCH.split()[at.month - 1]} {at.year}",
    "portuguese": lambda at: f"{at.day} de {PORTUGUESE.split()[at.month - 1]} de {at.year}",
    "japanese": lambda at: f"{at.year}年{at.month}月{at.day}日",
    "serial": lambda at: str((at - EPOCH).days + 25569),
    **{
        f"epoch {zeros}": lambda at, zeros=zeros: f"{(at - EPOCH).days * 86400}{zeros}"
        for zeros in ("", "000", "000000", "000000000")
    },
}
NUMBERS = {
    "plain": lambda value: f"{value:.2f}",
    "english": lambda value: f"${value:,.2f}",
    "german": lambda value: f"{value:,.2f} €".translate(str.maketrans(",.", ".,")),
    "french": lambda value: f"{value:,.2f}".translate(str.maketrans(",.", "\u202f,")),
    "swiss": lambda value: f"CHF {value:,.2f}".replace(",", "'"),
    "brazilian": lambda value: f"R$ {value:.2f}".replace(".", ","),
}
HEADERS = [
    ("Date", "Open", "Close", "Volume"),
    ("Datum", "Eröffnung", "Schlusskurs", "Umsatz"),
    ("Date", "Ouv.", "Dernier", "Vol."),
    ("Data", "Abertura", "Fechamento", "Volume"),
    ("Data", "Apertura", "Ultimo", "Volumi"),
    ("Datum", "Opening", "Slotkoers", "Volume"),
    ("timestamp", "1. open", "4. close", "5. volume"),
    ("Date", "XYZ.Open", "XYZ.Close", "XYZ.Volume"),
]


@settings(max_examples=400)
@given(
    seed=st.integers(0, 10**6),
    date=st.sampled_from(list(DATES)),
    number=st.sampled_from(list(NUMBERS)),
    header=st.sampled_from([*HEADERS, None]),
    title=st.sampled_from(
        ["", "Historical prices\n\n", "# exported 2024-01-05\nSource: a vendor\n"]
    ),
    separator=st.sampled_from(",;\t|"),
    missing=st.sampled_from(["", "null", "N/A", ".", "-", "#N/A"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    flags=st.tuples(*[st.booleans()] * 4),
)
def test_text_layouts(
    tmp_path, seed, date, number, header, title, separator, missing, encoding, flags
):
    backwards, quote_all, windows, zipped = flags
    random = np.random.default_rng(seed)
    days = pd.bdate_range(
        pd.Timestamp("1980-01-01") + pd.Timedelta(days=random.integers(15_000)), periods=40
    )
    prices = np.round(
        10 ** random.uniform(0.5, 6) * np.exp(np.cumsum(random.normal(0, 0.02, 40))), 2
    )
    gap = random.integers(40)
    rows = [
        [
            DATES[date](day.to_pydatetime()),
            NUMBERS[number](price * 1.01),
            NUMBERS[number](price),
            "1200",
        ]
        for day, price in zip(days, prices, strict=True)
    ]
    rows[gap][2] = missing
    rows = rows[::-1] if backwards else rows
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=separator,
        quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL,
        lineterminator="\n",
    )
    writer.writerows([header, *rows] if header else [row[::2] for row in rows])
    data = (title + text.getvalue()).replace("\n", "\r\n" if windows else "\n").encode(encoding)
    (tmp_path / "prices").write_bytes(gzip.compress(data) if zipped else data)

    series = read_prices(tmp_path / "prices")
    np.testing.assert_array_equal(series.values, np.delete(prices, gap))
    np.testing.assert_array_equal(series.times, np.delete(days.to_numpy(), gap))
    assert series.skipped == {"missing price": 1} and series.spacing == "daily"


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%d.%m.%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%Y%m%d %H%M%S",
        "%Y%m%d%H%M",
        "%Y%m%d;%H%M%S",
        "%Y.%m.%d;%H:%M",
        "%a %b %d %H:%M:%S %Y",
        "%d.%m.%Y %H:%M:%S.000 GMT+0000",
    ],
)
def test_times_of_day(tmp_path, form):
    times = pd.date_range("2024-03-27", periods=200, freq="35min")
    header = "Date;Time;Close" if ";" in form else "Date;Close"
    (tmp_path / "a.csv").write_text(
        "\n".join([header, *(f"{at.strftime(form)};{9 + n / 4}" for n, at in enumerate(times))])
    )
    series = read_prices(tmp_path / "a.csv")
    np.testing.assert_array_equal(series.times, times.to_numpy())
    assert series.rows_a_year == pytest.approx(365.25 * 1440 / 35)


@pytest.fixture
def wide():
    walks = np.exp(np.cumsum(np.random.default_rng(0).normal(0, 0.01, (60, 3)), axis=0)) * [
        10,
        200,
        3000,
    ]
    return pd.DataFrame(
        walks.round(4),
        pd.bdate_range("2020-01-01", periods=60, name="Date"),
        ["AAA", "LOW", "7203"],
    )


def zipped_csv(frame, path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("prices.csv", frame.to_csv())


def with_notes_sheet(frame, path):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        pd.DataFrame({"About": ["Prices", 2024]}).to_excel(book, sheet_name="Read me", index=False)
        frame.to_excel(book, sheet_name="Data", startrow=3, startcol=1)


def fields(frame):
    return pd.concat(
        {"Open": frame * 1.01, "Close": frame, "Volume": frame * 0 + 5},
        axis=1,
        names=["Price", "Ticker"],
    )


WRITERS = {
    "wide": lambda frame, path: frame.to_csv(path),
    "long": lambda frame, path: (
        frame.stack().rename_axis(["date", "what"]).rename("close").to_csv(path)
    ),
    "fields over tickers": lambda frame, path: fields(frame).to_csv(path),
    "tickers over fields": lambda frame, path: fields(frame).swaplevel(axis=1).to_csv(path),
    "joined names": lambda frame, path: (
        frame.add_suffix("_close").drop(columns="LOW_close").to_csv(path)
    ),
    "R": lambda frame, path: frame.to_csv(path, index_label=False, sep=" "),
    "numbered rows": lambda frame, path: frame.reset_index().to_csv(path),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "zip": zipped_csv,
    "workbook": with_notes_sheet,
    "merged cells": lambda frame, path: fields(frame).to_excel(path, engine="openpyxl"),
}


@pytest.mark.parametrize("layout", WRITERS)
def test_tables_of_several_tickers(tmp_path, wide, layout):
    WRITERS[layout](wide, tmp_path / "a.xlsx")
    path = (tmp_path / "a.xlsx").rename(tmp_path / "misnamed.csv")
    with pytest.raises(InputError, match=r"column= to pick one: AAA, (LOW, )?7203"):
        read_prices(path)
    for ticker in wide.drop(columns="LOW") if layout == "joined names" else wide:
        series = read_prices(path, column=ticker.lower())
        np.testing.assert_array_equal(series.values, wide[ticker])
        np.testing.assert_array_equal(series.times, wide.index.to_numpy())
        assert series.name == ticker and not series.skipped


def test_data_in_memory(wide):
    for source in (wide["AAA"], wide[["AAA"]], wide["AAA"].to_numpy(), list(wide["AAA"])):
        np.testing.assert_array_equal(read_prices(source).values, wide["AAA"])


@pytest.mark.parametrize("header", ["", "Päev,Avamine,Kõrgeim,Madalaim,Sulgemine,Kogus\n"])
@pytest.mark.parametrize("step", [1, -1])
def test_the_close_is_found_from_the_figures_alone(tmp_path, wide, header, step):
    close = wide["AAA"]
    opening = close.shift(1, fill_value=10) * 1.001
    bars = pd.concat(
        [
            opening,
            np.maximum(opening, close) * 1.004,
            np.minimum(opening, close) / 1.004,
            close,
            close * 99,
        ],
        axis=1,
    )
    (tmp_path / "a.csv").write_text(header + bars[::step].to_csv(header=False), encoding="utf-8")
    np.testing.assert_array_equal(read_prices(tmp_path / "a.csv").values, close)


SCRAPS = st.sampled_from(
    [
        *'\n\n\n,,;\t" .-:/(%T',
        "Date",
        "Close",
        "Ticker",
        "year",
        "2020-01-02",
        "01/02/03",
        "12:30",
        "1",
        "0",
        "1,5",
        "1.234",
        "1e999",
        "1600000000",
        "nan",
        "Jan",
        "é",
        "日",
        "٣",
    ]
)
MAGIC = st.sampled_from(
    [b"", b"PK\3\4", b"PAR1", b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b"BZh91AY"]
)
SAMPLE = "Date,Open,Close\n" + "".join(
    f"{day:02}/01/2020 9:30,1.5,{day}.25\n" for day in range(1, 30)
)


@settings(max_examples=600)
@given(
    st.lists(SCRAPS, max_size=40).map(lambda scraps: "".join(scraps).encode())
    | st.tuples(MAGIC, st.binary(max_size=300)).map(b"".join)
    | st.tuples(st.integers(0, len(SAMPLE)), st.integers(0, 40), SCRAPS).map(
        lambda edit: (SAMPLE[: edit[0]] + edit[2] + SAMPLE[edit[0] + edit[1] :]).encode()
    ),
    st.sampled_from(["prices", "levels", "returns"]),
)
def test_arbitrary_bytes_give_a_series_or_a_message(tmp_path, data, kind):
    (tmp_path / "a").write_bytes(data)
    with contextlib.suppress(InputError):
        assert analyze(tmp_path / "a", kind=kind).to_dict()["rows"] >= 1
