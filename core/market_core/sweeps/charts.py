"""Charts of a sweep: a curve for one varied parameter, and a heat map for more."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from market_core.base.arrays import Floats
from market_core.presentation.chart import SERIES_INKS, Chart, HeatMap, Plot, Series
from market_core.sweeps.result import MOST_POINTS_SUMMARISED, Sweep, means_of
from market_core.sweeps.wording import is_numeric, label_of, measure_term, setting_name


def sweep_title(sweep: Sweep) -> str:
    scenario = sweep.grid.scenario
    return f"{scenario.name} · {scenario.model.upper()} · sweep seed {scenario['seed']}"


def plot_sweep(sweep: Sweep) -> Plot:
    is_small = sweep.grid.points <= MOST_POINTS_SUMMARISED
    diagram = phase_diagram(sweep, sweep.measure) if is_small else None
    return Plot(sweep_title(sweep), [diagram] if diagram else [])


def curves(
    title: str,
    x: Sequence[float] | Floats,
    named: dict[str, Floats],
    x_label: str,
    y_label: str = "",
    **look: Any,
) -> Chart:
    """Draw a curve of means, with their intervals, for each named array.

    Each array has an axis for x and a last one for replicates. On a log axis, means are geometric.
    """
    order, series = np.argsort(x), []
    for index, (label, values) in enumerate(named.items()):
        with np.errstate(divide="ignore", invalid="ignore"):
            means = np.array(means_of(np.log(values) if look.get("log_y") else values))[:, order]
        mean, low, high = np.exp(np.clip(means, -200, 200)) if look.get("log_y") else means
        ink = SERIES_INKS[index % len(SERIES_INKS)]
        series.append(Series(np.array(x, float)[order], mean, label, ink, "measured", low, high))
    return Chart(title, series, x_label, y_label, **look)


def heat_map(title: str, sweep: Sweep, values: Floats) -> HeatMap:
    """Draw the means with the first varied key across, and the second up.

    Any other keys are averaged with the replicates.
    """
    (x_label, columns), (y_label, rows), *_ = sweep.grid.axes.items()
    mean = means_of(values.reshape(len(columns), len(rows), -1)).mean
    return HeatMap(
        title,
        setting_name(sweep.grid.scenario, x_label),
        setting_name(sweep.grid.scenario, y_label),
        [label_of(value) for value in columns],
        [label_of(value) for value in rows],
        mean.T,
        wide=True,
    )


def phase_diagram(sweep: Sweep, measure: str) -> Chart | HeatMap | None:
    """Draw one measure over the grid. None if nothing was varied, or nothing was measured."""
    axes, values = sweep.grid.axes, sweep.values(measure)
    known = values[np.isfinite(values)]
    if not axes or not len(known):
        return None
    spans_decades = bool(
        known.min() > 0 and known.max() > 100 * known.min() and "hurst" not in measure
    )
    name = measure_term(measure).name
    if len(axes) > 1:
        if spans_decades:
            return heat_map(f"log10 of the {name}", sweep, np.log10(values))
        return heat_map(name, sweep, values)
    key, axis = next(iter(axes.items()))
    setting = setting_name(sweep.grid.scenario, key)
    if not is_numeric(axis):
        return _named_points(name, setting, axis, values, spans_decades)
    log_x = min(axis) > 0 and max(axis) >= 100 * min(axis)
    title = f"{name}: means, with 95% intervals" if sweep.replicates > 1 else name
    return curves(
        title, axis, {"": values}, setting, name, log_x=log_x, log_y=spans_decades, wide=True
    )


def _named_points(measure: str, key: str, names: list[Any], values: Floats, log_y: bool) -> Chart:
    """Draw values that are not numbers. They have no order, so their points are not joined."""
    points = [
        curves("", [place], {"": each[None]}, "", log_y=log_y).series[0]
        for place, each in enumerate(values)
    ]
    ticks = [(float(place), label_of(name)) for place, name in enumerate(names)]
    span = -0.5, len(names) - 0.5
    return Chart(measure, points, key, measure, log_y=log_y, x_range=span, x_ticks=ticks, wide=True)
