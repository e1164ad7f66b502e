"""Real downloads and real series, with answers that were worked out independently."""

import json

import pytest

from market_core import analyze, read_prices
from support import real_data

FIGURES = ("first_date", "last_date", "first_price", "last_price")


def test_every_download_gives_its_expected_values():
    expectations = json.loads(real_data("downloads/expected.json").read_text(encoding="utf-8"))
    assert len(expectations) >= 22
    for name, file in expectations.items():
        for ticker, expected in file.get("series", {None: file}).items():
            kind = "levels" if expected["nonpositive_rows"] else "prices"
            series = read_prices(real_data(f"downloads/{name}"), column=ticker, kind=kind)
            found = series.to_dict()
            assert [found[key] for key in FIGURES] == [expected[key] for key in FIGURES], name
            assert (found["rows"], found["skipped_rows"]) == (
                expected["valid_rows"],
                expected["missing_rows"],
            )
            assert series.values.sum() == pytest.approx(expected["price_sum"], abs=1e-5)
            assert file["price_column"] in (None, series.column)


def test_the_dow():
    dow = analyze(real_data("series/djia_1900_2000.csv"))
    assert (len(dow.series.values), round(dow.returns.std, 6), round(dow.returns.kurtosis, 4)) == (
        27_681,
        0.010680,
        23.9375,
    )
    assert [round(each.value, 3) for each in dow.hurst.values()] == [0.501, 0.871]
    assert all(fact.holds for fact in dow.facts.named().values())


def test_the_nasdaq():
    nasdaq = analyze(real_data("series/nasdaq_1984_2000.csv"))
    assert (round(nasdaq.returns.std, 6), round(nasdaq.returns.kurtosis, 4)) == (0.011678, 12.4945)
    positive, negative = nasdaq.tails.both
    assert [round(each, 2) for each in (negative.alpha, negative.cutoff, positive.cutoff)] == [
        1.60,
        4.14,
        1.67,
    ]


@pytest.mark.parametrize(
    ("ticker", "std", "kurtosis"),
    [("AAPL", 0.040, 0.51), ("MSFT", 0.029, 5.21), ("EK", 0.019, 5.31)],
)
def test_the_thesis_stocks(ticker, std, kurtosis):
    returns = analyze(real_data("series/six_stocks_1999_2000.csv"), column=ticker).returns
    assert (round(returns.std, 3), round(returns.kurtosis, 2)) == (std, kurtosis)


def test_the_nile():
    nile = analyze(real_data("series/nile_minima.csv"), kind="returns")
    assert round(nile.hurst["returns"].value, 2) == 0.83 and nile.series.spacing == "yearly"
