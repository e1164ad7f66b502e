"""The text, HTML and matplotlib forms of a description."""

import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from rich.cells import cell_len

from market_core import MarketError
from market_core.base.option_names import on_command_line, option, setting
from market_core.presentation.chart import Chart, Plot, Series
from market_core.presentation.figure import draw_figure
from market_core.presentation.html import as_html
from market_core.presentation.presentable import data_frame
from market_core.presentation.summary import Summary
from market_core.presentation.text import as_text

WORDS = st.text("ab 日é1.", max_size=60)


def test_a_table_aligns_words_left_and_numbers_right():
    summary = Summary("It won.", "prices.csv")
    summary.heading("Results")
    summary.table(["name", "value"], [["日経", "1"], ["holding", "1,000"]])
    assert as_text(summary).splitlines() == [
        "It won.",
        "prices.csv",
        "",
        "Results",
        "  name     value",
        "  ──────────────",
        "  日経         1",
        "  holding  1,000",
    ]


def test_a_narrow_table_wraps_its_words_before_it_splits_a_number():
    summary = Summary("")
    summary.figures([("the first name", "1,234,567.89")])
    assert as_text(summary, 22).splitlines()[1:] == ["  the     1,234,567.89", "  first", "  name"]


@given(WORDS, st.lists(st.tuples(WORDS, WORDS, WORDS), max_size=4), st.integers(20, 100))
def test_text_fits_its_width_and_loses_nothing(answer, rows, width):
    summary = Summary(answer)
    summary.paragraph(answer)
    summary.figures(rows)
    text = as_text(summary, width)
    assert all(cell_len(line) <= width for line in text.splitlines())
    given_text = answer * 2 + "".join(map("".join, rows))
    assert sorted("".join(text.split())) == sorted(given_text.replace(" ", ""))


def test_users_text_stays_text_in_html():
    name = "<script>x</script>"
    summary = Summary(name, name)
    for add in (summary.heading, summary.paragraph, summary.command):
        add(name)
    summary.table([name], [[name]])
    html = as_html(summary)
    assert "<script>" not in html
    assert html.count("&lt;script&gt;") == 7


def test_users_text_stays_text_in_a_figure_that_is_saved_later():
    broken = r"$\frac{$"
    line = Series(np.arange(3.0), np.arange(3.0), broken)
    plot = Plot(broken, [Chart(broken, [line], broken, x_ticks=[(0, broken), (2, broken)])])
    assert draw_figure(plot)._repr_png_().startswith(b"\x89PNG")
    mine = Figure()
    assert draw_figure(plot, mine) is mine
    assert mine.axes[0].get_xlabel() == broken


def test_without_pandas_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(MarketError, match="pip install pandas"):
        data_frame({"a": [1]})


def test_options_are_keywords_in_python_and_flags_on_the_command_line():
    def names():
        return [
            option("start"),
            option("kind", "levels"),
            option("quick", True),
            setting("fear", 2),
        ]

    with on_command_line():
        assert names() == ["--from", "--kind levels", "--quick", "--set fear=2"]
    assert names() == ["start=", 'kind="levels"', "quick=True", "fear=2"]
