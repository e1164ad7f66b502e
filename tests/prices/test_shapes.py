"""One made-up series in many awkward shapes: each reads back the same, or says what it doubts."""

import bz2
import datetime
import json
import uuid

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

from market_core import InputError, read_prices

DAYS = pd.bdate_range("2024-02-01", periods=60)
CLOSES = np.round(80 * np.exp(np.cumsum(np.random.default_rng(3).normal(0, 0.01, 60))), 2)
ISO = list(DAYS.strftime("%Y-%m-%d"))
SECONDS = [int(day.timestamp()) for day in DAYS]
C = CLOSES.tolist()
FRAME = pd.DataFrame({"Open": CLOSES + 1, "Close": CLOSES}, DAYS.rename("Date"))


@pytest.fixture
def read(tmp_path):
    def call(text, **options):
        (tmp_path / "a").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_prices(tmp_path / "a", **options)

    return call


def rows(form="{day:%Y-%m-%d},{close}", days=DAYS, closes=CLOSES):
    pairs = zip(days, closes, strict=False)
    return "".join(form.format(day=day, close=close) + "\n" for day, close in pairs)


def assert_whole(series, days=DAYS):
    np.testing.assert_array_equal(series.values, CLOSES[: len(days)])
    np.testing.assert_array_equal(series.times, days.to_numpy())


def each(record):
    return [record(*row) for row in zip(ISO, SECONDS, C, strict=True)]


RECORDS = each(lambda day, _, close: {"date": day, "open": 1.5, "close": close})
JSON = {
    "wrapped records": {"symbol": "X", "status": "ok", "historical": RECORDS[::-1]},
    "after a page count": [{"page": 1, "pages": 1}, RECORDS],
    "letters": {"results": each(lambda _, t, c: {"v": 9, "o": 1.5, "c": c, "t": t * 1000})},
    "arrays of letters": {"c": C, "o": C[::-1], "s": "ok", "t": SECONDS},
    "nested records": {"candles": each(lambda d, _, c: {"time": d, "mid": {"o": "1", "c": c}})},
    "rows and names": {
        "set": {
            "column_names": ["Date", "Open", "Close"],
            "data": each(lambda d, _, c: [d, 1.5, c]),
        }
    },
    "described columns": {
        "data": each(lambda d, _, c: [d, 1.5, c]),
        "columns": [{"name": name} for name in ("Date", "Open", "Close")],
    },
    "a heading row": [["Date", "Close"], *each(lambda d, _, c: [d, c])],
    "bare pairs": each(lambda _, t, c: [t * 1000, c]),
    "named pairs": {
        "prices": each(lambda _, t, c: [t * 1000, c]),
        "market_caps": each(lambda _, t, c: [t * 1000, c * 1e6]),
        "total_volumes": each(lambda _, t, c: [t * 1000, 5]),
    },
    "by date": {"bpi": dict(zip(ISO, C, strict=True)), "time": {"updated": "now"}},
    "rates by date": {
        "base": "EUR",
        "rates": {day: {"SEK": c} for day, c in zip(ISO, C, strict=True)},
    },
}


@pytest.mark.parametrize("shape", JSON)
def test_json(read, shape):
    series = read(json.dumps(JSON[shape], indent=1))
    assert_whole(series)
    assert not series.warnings


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table", "records", "lines"])
@pytest.mark.parametrize("dates", ["iso", "epoch"])
@pytest.mark.filterwarnings("ignore:.*epoch")
def test_json_from_pandas(read, orient, dates):
    frame = FRAME.reset_index() if orient in ("records", "lines") else FRAME
    how = {"orient": "records", "lines": True} if orient == "lines" else {"orient": orient}
    assert_whole(read(frame.to_json(date_format="iso" if orient == "table" else dates, **how)))


@pytest.mark.parametrize(
    "document",
    [
        {"bars": {"AAA": RECORDS[:50], "BBB": RECORDS}},
        [{"symbol": "AAA", "values": RECORDS[:9]}, {"symbol": "BBB", "values": RECORDS}],
        {"AAA": {"t": [t + 86400 for t in SECONDS], "c": C}, "BBB": {"t": SECONDS, "c": C}},
        {"AAA": dict(zip(ISO[5:], C, strict=False)), "BBB": dict(zip(ISO, C, strict=True))},
    ],
)
def test_json_of_several_tickers(read, document):
    with pytest.raises(InputError, match="column= to pick one: AAA, BBB"):
        read(json.dumps(document))
    assert_whole(read(json.dumps(document), column="BBB"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"Note": "Call limit reached"}', "no rows of prices.*Call limit"),
        ('[{"date": "2024-01-02", "close": 1},\n{"da', "broken on line 2"),
        pytest.param("[" * 100_000, "cannot be read", id="deep"),
    ],
)
def test_json_without_prices(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("start", ["1962-01-01", "1969-12-01", "1970-01-01", "1971-06-01"])
@pytest.mark.parametrize("step", ["B", "MS"])
@pytest.mark.parametrize("per_second", [1, 1000, 10**9])
def test_epochs_near_1970(read, start, step, per_second):
    days = pd.date_range(start, periods=60, freq=step)
    stamps = [int(day.timestamp()) * per_second for day in days]
    assert_whole(read("time,close\n" + rows("{day},{close}", stamps)), days)


def test_an_epoch_that_changes_its_unit(read):
    stamps = [t * (1000 if row < 30 else 10**6) for row, t in enumerate(SECONDS)]
    assert_whole(read("time,close\n" + rows("{day},{close}", stamps)))


@pytest.mark.parametrize("form", ["%y%m%d", "%d%m%y", "%m%d%y", "%d%m%Y", "%m%d%Y"])
@pytest.mark.parametrize("start", ["1998-11-02", "2003-02-03", "2019-09-02"])
@pytest.mark.parametrize("keep", [str, int])
def test_dates_run_together(read, form, start, keep):
    days = pd.bdate_range(start, periods=60)
    assert_whole(read("Date,Close\n" + rows("{day},{close}", map(keep, days.strftime(form)))), days)


def test_six_digits_may_be_months(read):
    months = pd.date_range("2010-01-01", periods=12, freq="MS")
    assert_whole(read("Date,Close\n" + rows("{day:%Y%m},{close}", months)), months)
    days = pd.bdate_range("2019-09-02", periods=9)
    assert_whole(read("Date,Close\n" + rows("{day:%y%m%d},{close}", days)), days)


@pytest.mark.parametrize(
    ("header", "form", "encoding"),
    [
        ("日期,開盤價,收盤價", "113/{day:%m/%d}", "cp950"),
        ("日期,開盤價,收盤價", "民國113年{day.month}月{day.day}日", "utf-8"),
        ("日付,始値,終値", "R6.{day.month}.{day.day}", "cp932"),
        ("日付,始値,終値", "令和6年{day.month}月{day.day}日", "euc-jp"),
        ("วันที่,ราคาเปิด,ราคาปิด", "{day:%d/%m}/2567", "cp874"),
        ("Date,Open,Close", "2567-{day:%m-%d}", "utf-8"),
        ("Date,Open,Close", "{day:%d.%m}.2567", "utf-8"),
        ("Ημερομηνία,Άνοιγμα,Κλείσιμο", "{day:%d/%m/%Y}", "cp1253"),
        ("Дата,Открытие,Закрытие", "{day:%d.%m.%Y}", "koi8-r"),
    ],
)
def test_other_calendars_and_encodings(read, header, form, encoding):
    series = read(f"{header}\n{rows(form + ',1.5,{close}')}".encode(encoding))
    assert_whole(series)
    assert series.column == header.split(",")[2]


def test_a_calendar_that_cannot_be_converted_is_named(read):
    assert (
        "Persian" in read("Date,Close\n" + rows("1402/{day:%m/%d},{close}", DAYS[:9])).warnings[0]
    )


@pytest.mark.parametrize("separator", [" ", ","])
@pytest.mark.parametrize(
    ("form", "halves"),
    [
        ("{half} {clock}", ("오전", "오후")),
        ("{half}{clock}", ("上午", "下午")),
        ("{half}{clock}", ("午前", "午後")),
        ("{clock} {half}", ("π.μ.", "μ.μ.")),
        ("{clock} {half}", ("SA", "CH")),
        ("{clock} {half}", ("a. m.", "p. m.")),
    ],
)
def test_am_and_pm_in_other_languages(read, separator, form, halves):
    times = pd.date_range("2024-02-01", periods=60, freq="50min")
    texts = [
        f"{at:%Y/%m/%d}{separator}"
        + form.format(half=halves[at.hour >= 12], clock=f"{at:%I:%M:%S}".lstrip("0"))
        for at in times
    ]
    assert_whole(read(rows("{day},{close}", texts)), times)


@pytest.mark.parametrize(
    "text",
    [
        "When,Close\n" + rows("{day:%j of %Y} AD,{close}"),
        "time,close\n" + rows("{day:%j}.5,{close}"),
    ],
)
def test_dates_that_cannot_be_read_are_mentioned(read, text):
    assert "looks like dates" in read(text).warnings[0]
    assert not any("dates" in each for each in read(text, date_column="none").warnings)


@pytest.mark.parametrize(
    "second",
    [
        "\nDividends\nDate,Amount\n" + rows(days=DAYS[::9]),
        "Date,Other\n" + rows(days=DAYS[::9]),
        "\nBBB\nDate,Close\n" + rows(closes=CLOSES * 2),
        "BBB\n" + rows(closes=CLOSES * 2),
        "\nYearly, 2020 on\nDate,Close\n" + rows("{day},{close}", range(2020, 2025)),
    ],
    ids=range(5),
)
def test_of_several_tables_one_is_read_and_the_rest_are_named(read, second):
    text = "AAA\nDate,Close\n" + rows() + second
    series = read(text)
    assert_whole(series)
    assert "2 tables" in series.warnings[0] and not series.skipped
    assert len(read(text, sheet="2").values) == sum(line[:2] == "20" for line in second.split("\n"))


@pytest.mark.parametrize(
    "between",
    [
        "Date,Close",
        "\nPage 2\nDate,Close",
        "March 2024",
        "Holiday,closed",
        "March 2024\nDate,Close",
    ],
)
def test_lines_that_only_interrupt_a_table(read, between):
    series = read(
        f"Date,Close\n{rows(days=DAYS[:21])}{between}\n{rows(days=DAYS[21:], closes=C[21:])}"
    )
    assert_whole(series)
    assert "tables" not in " ".join(series.warnings)


@pytest.mark.parametrize(
    ("header", "column"),
    [
        (",,Adj,Total\nDate,Close,Close,Volume", "Adj Close"),
        ("Trade,Opening,Closing,Traded\nDate,Price,Price,Volume", "Closing Price"),
        ('Date,"Open\nfirst trade of the day","Close\nlast trade of the day",Volume', "Close"),
        ("Date,Close - as it was traded,Adj Close - allows for splits,Volume", "Adj Close"),
        (
            "Date,CloseClose price adjusted for splits.,Adj CloseAdjusted close price for all,Vol",
            "Adj Close",
        ),
        ("Date,Open,Close,Volume\nUnit,USD,USD,shares\nSource,A,B,C", "Close"),
        ("Date,Open,Close,Volume\nDaily prices", "Close"),
    ],
)
def test_awkward_headings(read, header, column):
    series = read(f"{header}\n" + rows("{day:%Y-%m-%d},1.5,{close},7"))
    assert_whole(series)
    assert (series.column, series.name, series.warnings) == (column, "a", [])


@pytest.mark.parametrize(
    "names", [("Spot", "Mar-25"), ("2025-03-21", "2025-06-20"), ("Q1 2025", "Q2 2025")]
)
def test_headings_that_look_like_dates(read, names):
    text = f"Date,{','.join(names)}\n" + rows("{day:%Y-%m-%d},1.5,{close}")
    assert_whole(read(text, column=names[1]))


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Date,Close,Our adjusted closing figure", "is a guess"),
        ("Date,Volume,Xyz", "is a guess"),
    ],
)
def test_a_guess_at_the_price_is_owned_up_to(read, header, words):
    assert words in read(f"{header}\n" + rows("{day:%Y-%m-%d},{close},{close}")).warnings[0]


@pytest.mark.parametrize("gap", ["", "NaN", "#N/A Invalid Security"])
@pytest.mark.parametrize(
    "header", ["Date,AAA,GONE", "Price,Close,Close\nTicker,AAA,GONE", "Date,Close,Adj Close"]
)
def test_an_empty_column_is_named(read, header, gap):
    warnings = read(f"{header}\n" + rows("{day:%Y-%m-%d},{close}," + gap)).warnings
    assert "no prices" in warnings[0] and header.split(",")[-1] in warnings[0]


@pytest.mark.parametrize("label", ["14:37", "Today", "4:00 PM ET"])
def test_a_live_quote_on_top_is_no_heading(read, label):
    series = read(f"Date,Close\n{label},{C[-1]}\n" + rows(days=DAYS[::-1], closes=C[::-1]))
    assert_whole(series)
    assert (series.name, series.skipped) == ("a", {"no date": 1})


def test_a_live_quote_leaves_the_days_local(read):
    series = read(rows("{day:%Y-%m-%d} 00:00+10:00,{close}") + f"{ISO[-1]} 11:15+10:00,{C[-1]}")
    np.testing.assert_array_equal(series.times[:-1], DAYS.to_numpy())
    assert series.rows_a_year == 252 and "second quote" in series.warnings[0]


def test_under_a_day_is_not_annualised(read):
    times = pd.date_range("2024-02-01 09:00", periods=60, freq="min")
    assert np.isnan(read(rows("{day},{close}", times)).rows_a_year)


def test_research_databases(read):
    signed = np.where(np.arange(60) % 7, CLOSES, -CLOSES)
    for header in ("PERMNO,date,PRC", "PERMNO,DlyCalDt,DlyPrc"):
        assert_whole(read(f"{header}\n" + rows("10001,{day:%Y%m%d},{close}", closes=signed)))
    assert_whole(
        read("gvkey,iid,datadate,tic,ajexdi,prccd\n" + rows("1690,01,{day:%Y%m%d},X,1,{close}"))
    )
    with pytest.raises(InputError, match="above zero"):
        read("Date,Close\n" + rows(closes=signed))
    returns = np.append(np.diff(CLOSES), -99.99)
    assert (
        'missing="-99.99"' in read("Date,Ret\n" + rows(closes=returns), kind="returns").warnings[0]
    )


@pytest.mark.parametrize(
    ("span", "factor", "opens_first", "words"),
    [
        (slice(20, 21), 0.01, True, "100 times lower on 2024-02-29"),
        (slice(20, 30), 100, True, "100 times higher from 2024-02-29 to 2024-03-13"),
        (slice(20, 21), 10, False, "wrong quote"),
        (slice(20, None), 0.01, True, "change of unit"),
        (slice(20, None), 0.5, True, "2-for-1 split, unless it is a real crash"),
        (slice(20, None), 0.5, False, None),
        (slice(20, None), 3, False, None),
    ],
)
def test_the_cause_of_a_jump(read, span, factor, opens_first, words):
    closes = CLOSES.copy()
    closes[span] *= factor
    opens = closes if opens_first else np.append(closes[0], closes[:-1])
    warnings = read(FRAME.assign(Open=opens, Close=closes).to_csv()).warnings
    assert [words in each for each in warnings] == ([True] if words else [])


@pytest.mark.parametrize("level", [1, 5, 9])
def test_bzip2_at_any_level(read, level):
    assert_whole(read(bz2.compress(rows().encode(), level)))


def parquet(**columns):
    sink = pa.BufferOutputStream()
    pyarrow.parquet.write_table(pa.table(columns | {"close": C}), sink)
    return sink.getvalue().to_pybytes()


@pytest.mark.parametrize(
    "kind", [pa.uuid(), pa.binary(16), pa.binary(), pa.large_binary()], ids=str
)
def test_parquet_with_raw_bytes(read, kind):
    ids = pa.array([uuid.UUID(int=2**128 - 1 - row).bytes for row in range(60)], kind)
    assert_whole(read(parquet(id=ids, date=ISO)))


def test_parquet_in_a_zone_that_only_python_knows(read, monkeypatch):
    stamps = pa.array([t - 9 * 3600 for t in SECONDS], pa.timestamp("s", "Nowhere/Land"))
    assert "times are UTC" in " ".join(read(parquet(date=stamps)).notes)
    tokyo = datetime.timezone(datetime.timedelta(hours=9))
    monkeypatch.setattr("zoneinfo.ZoneInfo", lambda name: tokyo)
    assert_whole(read(parquet(date=stamps)))


@pytest.mark.parametrize("command", ["analyze", "fis", "logperiodic"])
@pytest.mark.parametrize("closes", [CLOSES - CLOSES.min(), np.diff(CLOSES), 9 + np.diff(CLOSES)])
def test_only_a_command_that_has_the_flag_advises_kind(cli, tmp_path, command, closes):
    (tmp_path / "a.csv").write_text("Date,Close\n" + rows(closes=closes))
    weights = ["--weights", "a=0.5,cash=0.5"] if command == "fis" else []
    _, out, err = cli(command, str(tmp_path / "a.csv"), *weights)
    said = " ".join((out + err).split())
    assert "not prices" in said or "above zero" in said
    assert ("--kind" in said) == (command == "analyze")


def test_lines_around_the_heading_do_not_name_the_series(read):
    assert read("Date,Gold\n,USD per ounce\n" + rows()).name == "Gold"
    series = read("Title,Gold\nUnit,USD\n2022,5\n2023,6\n" + rows())
    assert (series.name, series.skipped) == ("Gold", {"no date": 2})


def test_a_ticker_with_a_word_for_its_prices_is_named(read):
    text = "Date,AAA,BBB\n" + rows("{day:%Y-%m-%d},{close},delisted")
    assert read(text).warnings == ["left out, for having no prices: BBB."]
