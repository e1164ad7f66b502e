"""Local dates, payouts, periods, compounded returns, dated Series and masked arrays."""

import json

import numpy as np
import pandas as pd
import pytest

from market_core import InputError, analyze, fis, hurst, read_prices

DAYS = pd.bdate_range("2023-02-06", periods=70)  # across both changes of summer time
PRICES = np.round(50 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.01, 70))), 2)


def stamps(zone, hour=0, days=DAYS):
    return (days + pd.Timedelta(hours=hour)).tz_localize(zone).tz_convert("UTC")


def seconds(times):
    return [int(each.timestamp()) for each in times]


def dates(series):
    return list(series.times.astype("datetime64[D]").astype(str))


def written(tmp_path, text):
    (tmp_path / "prices.txt").write_text(text)
    return tmp_path / "prices.txt"


@pytest.mark.parametrize("form", [list, seconds, lambda times: times.strftime("%Y-%m-%dT%H:%MZ")])
@pytest.mark.parametrize(
    ("zone", "hour"),
    [
        ("Europe/Berlin", 0),
        ("Europe/London", 0),
        ("Asia/Kolkata", 0),
        ("Asia/Tokyo", 0),
        ("Pacific/Auckland", 0),
        ("Pacific/Auckland", 10),
        ("Australia/Sydney", 10),
        ("America/New_York", 0),
        ("America/New_York", 16),
        ("America/New_York", 20),
        ("Europe/Berlin", 17.5),
    ],
)
def test_times_in_utc_get_their_local_dates(zone, hour, form):
    series = read_prices({"date": list(form(stamps(zone, hour))), "close": PRICES})
    assert dates(series) == list(DAYS.strftime("%F"))


@pytest.mark.parametrize("frequency", ["MS", "ME", "BME", "W-MON", "W-FRI", "W-SUN", "QS"])
def test_so_do_weeks_and_months(frequency):
    days = pd.date_range("2005", periods=70, freq=frequency)
    series = read_prices(pd.Series(PRICES, stamps("Asia/Tokyo", days=days)))
    assert dates(series) == list(days.strftime("%F"))


def test_a_heading_may_say_utc():
    table = {"Gmt time": stamps("Asia/Tokyo").tz_localize(None), "Close": PRICES}
    assert dates(read_prices(table)) == list(DAYS.strftime("%F"))


def test_a_market_that_opens_on_sundays_keeps_its_dates():
    days = DAYS - pd.Timedelta(days=1)
    in_utc = stamps("Asia/Riyadh", 15, days)
    for times in (days, in_utc, in_utc.tz_convert("Asia/Riyadh"), stamps("Asia/Riyadh", 0, days)):
        assert dates(read_prices(pd.Series(PRICES, times))) == list(days.strftime("%F"))
    assert "a day early" in read_prices(pd.Series(PRICES, in_utc)).warnings[0]


@pytest.mark.parametrize("meta", [{"timezone": "Asia/Tokyo"}, {"gmtoffset": 32400}])
def test_json_gives_the_zone_where_weekdays_cannot(tmp_path, meta):
    days = pd.date_range("2023", periods=70)
    chart = {"meta": meta, "timestamp": seconds(stamps("Asia/Tokyo", 0, days)), "close": [*PRICES]}
    assert dates(read_prices(written(tmp_path, json.dumps(chart)))) == list(days.strftime("%F"))


@pytest.mark.parametrize("heading", ["Dividends", "divCash", "Distribution", "ST Cap Gain", "Div"])
def test_payouts_are_reinvested_only_if_asked(heading):
    table = {"Date": DAYS[:4], "Close": [10, 9, None, 8.0], heading: [5, 1, 1, 0.0]}
    assert "dividends=True" in read_prices(table).warnings[-1]
    assert read_prices(table, dividends=True).values == pytest.approx([10, 10, 10])
    adjusted = table | {"Adj Close": [7.0, 7, 7, 7]}
    assert not read_prices(adjusted).warnings
    assert list(read_prices(adjusted, dividends=True).values) == [7] * 4


def test_each_asset_gets_its_own_payouts(tmp_path):
    wide = "Date,A Close,A Dividends,B Close,B Dividends\n2023-01-02,10,,10,\n2023-01-03,9,1,9,2\n"
    long = "Date,Ticker,Close,Dividend\n2023-01-02,A,10,0\n2023-01-02,B,10,0\n"
    long += "2023-01-03,A,9,1\n2023-01-03,B,9,2\n"
    times = seconds(stamps("America/New_York", 9.5)[:4])
    charts = [
        {
            "meta": {"symbol": name},
            "timestamp": times,
            "events": {key: {str(times[1]): {"amount": amount, "date": times[1]}}},
            "indicators": {"quote": [{"close": [10, 9, 9, 9]}]},
        }
        for name, key, amount in (("A", "dividends", 1), ("B", "capitalGains", 2))
    ]
    for text in (wide, long, json.dumps({"result": charts})):
        path = written(tmp_path, text)
        last = [read_prices(path, column=name, dividends=True).values[-1] for name in "AB"]
        assert last == pytest.approx([10, 11])


@pytest.mark.parametrize(
    ("one", "other"),
    [("MS", "ME"), ("BME", "ME"), ("QS", "QE"), ("YS", "YE"), ("W-MON", "W-FRI")],
)
def test_periods_meet_whatever_their_labels(one, other):
    days = [pd.date_range("1951-01-01", periods=70, freq=each) for each in (one, other)]
    found = fis({"A": pd.Series(PRICES, days[0]), "B": pd.Series(PRICES[::-1], days[1])})
    alike = fis(pd.DataFrame({"A": PRICES, "B": PRICES[::-1]}, days[1]))
    assert found.calendar.dates == 70
    assert found.fis.final_value == alike.fis.final_value


@pytest.mark.parametrize("shift", [2, -5])
def test_a_sunday_may_end_or_start_its_week(shift):
    fridays = pd.date_range("2020", periods=70, freq="W-FRI")
    sundays = fridays + pd.Timedelta(days=shift)
    prices = fis({"A": pd.Series(PRICES, fridays), "B": pd.Series(PRICES, sundays)}).calendar.prices
    assert prices.T.tolist() == [list(PRICES)] * 2


def test_returns_compound_to_the_performance_of_their_prices():
    expected = analyze(pd.Series(PRICES, DAYS), risk_free=0.02).performance.to_dict()
    simple = PRICES[1:] / PRICES[:-1] - 1
    columns = {"Return": simple, "Return (%)": 100 * simple, "Log return": np.log1p(simple)}
    for name, values in (*columns.items(), ("Return", [f"{100 * each:.12f}%" for each in simple])):
        found = analyze({"Date": DAYS[1:], name: values}, kind="returns", risk_free=0.02)
        assert found.performance.to_dict() == pytest.approx(expected)


@pytest.mark.parametrize("values", [[0.1, -1, 0.1], [0.6, -0.7, 0.8]])
def test_what_cannot_be_returns_is_not_compounded(values):
    found = analyze(values, kind="returns")
    assert found.performance is None and "no growth" in found.series.notes[-1]


def test_dated_series_in_a_dict_meet_by_date():
    one = pd.Series(PRICES[:60], DAYS[:60].tz_localize("Asia/Tokyo"))
    other = pd.Series(PRICES[10:], DAYS[10:].tz_localize("America/New_York"))
    assert fis({"A": one, "B": other}).calendar.prices.T.tolist() == [list(PRICES[10:60])] * 2
    with pytest.raises(InputError, match="no dates"):
        fis({"A": one, "B": other, "C": PRICES})


def test_hidden_values_are_not_counted():
    values = np.random.default_rng(2).uniform(1, 2, 300)
    masked = np.ma.masked_greater(values, 1.9)
    shown = masked.compressed()
    nullable = pd.Series(masked.filled(np.nan)).astype("Float64")
    for given in (masked, list(masked), nullable, list(nullable)):
        assert hurst(given).value == hurst(shown).value
        assert list(read_prices(given).values) == list(shown)
        assert list(read_prices({"close": given}).values) == list(shown)


def test_a_benchmark_follows_the_portfolios_labels():
    starts, ends = (pd.date_range("2005", periods=70, freq=each) for each in ("MS", "ME"))
    found, alike = (
        fis(pd.Series(PRICES, starts), benchmark=pd.Series(PRICES[::-1], days)).to_dict()
        for days in (ends, starts)
    )
    assert found["benchmark"] == alike["benchmark"]
