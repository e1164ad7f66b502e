"""Where a market stands among the thesis's phases."""

from textwrap import wrap

from market_core.presentation.chart import Ink
from market_core.scenario.declaration import Model
from market_core.scenario.distributions import Distribution
from tui_market.charts.canvas import Canvas

_LOOKS = (("░", Ink.THIRD), ("▒", Ink.FIRST), ("▓", Ink.SECOND))


def draw_phases(canvas: Canvas, model: Model, spread: Distribution) -> int:
    """A strip of the control parameter's axis, with the agents marked on it. Returns its height."""
    start, end = model.axis_start, model.phases[-1].until

    def column(value: float) -> int:
        return round(min(max((value - start) / (end - start), 0), 1) * (canvas.width - 1))

    left = 0
    for phase, (shade, ink) in zip(model.phases, _LOOKS, strict=True):
        right = column(phase.until) + 1
        canvas.write(left, 1, shade * (right - left), ink)
        if phase is not model.phases[-1]:
            label = f"{phase.until:g}"
            canvas.write(right - (len(label) + 1) // 2, 2, label, Ink.MUTED)
        left = right
    if spread.is_range:
        canvas.write(column(spread.low), 0, "─" * (column(spread.high) - column(spread.low)))
    for value in spread.values:
        canvas.write(column(value), 0, "▼", Ink.STRONG)

    lowest, highest = model.phase_at(spread.low), model.phase_at(spread.high)
    where = lowest.name if lowest is highest else f"mixed ({lowest.name} … {highest.name})"
    lines = wrap(f"Phase: {where}", max(canvas.width, 1))
    for y, line in enumerate(lines, 3):
        canvas.write(0, y, line, Ink.STRONG)
    return 5
