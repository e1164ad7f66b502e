import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from market_core.presentation.axes import Axis
from market_core.presentation.chart import Chart, Series
from tui_market.charts.canvas import Canvas
from tui_market.charts.raster import series_dots
from tui_market.charts.terminal import draw_chart

NUMBERS = st.floats(-1e30, 1e30, allow_subnormal=False).map(
    lambda x: x * (abs(x) > 1e-30)
) | st.just(np.nan)


def test_a_diagonal_lights_the_diagonal_and_a_spike_is_never_lost():
    axis, x = Axis(0, 7), np.arange(8.0)
    lit = series_dots(Series(x, x, style="points"), axis, axis, (8, 8))
    np.testing.assert_array_equal(lit, np.eye(8, dtype=bool)[::-1])
    y = np.zeros(100_000)
    y[54_321] = 7
    assert series_dots(Series(np.linspace(0, 7, len(y)), y), axis, axis, (8, 8))[0].sum() == 1


def test_ticks_are_round():
    assert [label for _, label in Axis(0.03, 0.98).ticks(5)] == ["0.2", "0.4", "0.6", "0.8"]
    assert [label for _, label in Axis(0.5, 2000, log=True).ticks(5)] == ["1", "10", "100", "1,000"]
    assert Axis(10_900, 12_100, dated=True).ticks(4)[0] == (10_957, "2000")


@given(
    st.lists(NUMBERS, max_size=30),
    st.integers(0, 90),
    st.integers(0, 20),
    st.booleans(),
    st.sampled_from(["line", "dotted", "points", "bars", "measured"]),
)
def test_any_numbers_fit_any_canvas(values, width, height, log_y, style):
    canvas = Canvas(width, height)
    series = Series(np.arange(len(values), dtype=float), np.array(values), style=style)
    draw_chart(canvas, Chart("", [series], log_y=log_y, volume=series))
    assert all(sum(len(text) for text, _ in row) == width for row in canvas.rows())
