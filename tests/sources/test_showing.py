"""A series that was read shows itself as text, as HTML, as a figure and as a data frame."""

import doctest
import re
from pathlib import Path

import numpy as np
import pytest

from market_core import read_prices

DATES = np.arange("2024-01-01", "2024-01-21", dtype="datetime64[D]")
PRICES = 100.0 + np.arange(20)


@pytest.fixture
def series(tmp_path):
    rows = [f"{date},{price}" for date, price in zip(DATES, PRICES, strict=True)]
    path = tmp_path / "acme.csv"
    path.write_text("\n".join(["Date,Close", *rows, "2024-01-21,oops"]))
    return read_prices(path)


def test_the_summary_says_what_was_read_and_what_was_not(series):
    assert repr(series) == "<SourceSeries: acme, 20 prices from 2024-01-01 to 2024-01-20>"
    text = series.summary()
    assert text.startswith("acme has 20 prices from 2024-01-01 to 2024-01-20.")
    assert "1 row: unreadable price" in text and "'oops' on line 22" in text
    assert "2024-01-05" not in text
    full = series.summary(full=True)
    assert "2024-01-05" in full and "2024-01-16" in full and "2024-01-06" not in full


def test_a_heading_stays_text_in_html():
    html = read_prices({"<b>Acme": PRICES})._repr_html_()
    assert "&lt;b&gt;Acme" in html and "<b>Acme" not in html


@pytest.mark.parametrize(
    ("kind", "name", "scale"),
    [("prices", "price", "log"), ("levels", "level", "linear"), ("returns", "return", "linear")],
)
def test_the_plot_and_the_frame_hold_the_values(series, kind, name, scale):
    series = read_prices(series, kind=kind)
    (axes,) = series.plot().axes
    assert (axes.get_ylabel(), axes.get_yscale()) == (name, scale)
    np.testing.assert_array_equal(axes.lines[0].get_ydata(), PRICES)
    frame = series.to_pandas()
    np.testing.assert_array_equal(frame[name], PRICES)
    np.testing.assert_array_equal(frame.index, DATES)
    np.testing.assert_array_equal(read_prices(frame, kind=kind).times, DATES)


def test_data_without_dates_are_indexed_by_row_or_day():
    assert read_prices([5.0, 6.0]).to_pandas().index.name == "row"
    simulated = read_prices("calm", days=3, seed=1).to_pandas()
    assert (simulated.index.name, list(simulated.index)) == ("day", [0, 1, 2])


def test_one_price_can_be_shown():
    series = read_prices([5.0])
    assert "1 price from row 1" in series.summary(full=True)
    assert series.plot().axes


def test_the_manual_shows_what_is_printed(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/price-files.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    monkeypatch.chdir(tmp_path)
    Path("acme.csv").write_text(blocks["csv"])
    example = doctest.DocTestParser().get_doctest(blocks["pycon"], {}, "page", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
