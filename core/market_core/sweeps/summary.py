"""The report of a sweep: whether the varied settings change a measure, and by how much."""

from dataclasses import replace

import numpy as np

from market_core.base.arrays import Floats
from market_core.base.option_names import is_command_line, option
from market_core.presentation.chart import Chart, HeatMap, Ink
from market_core.presentation.summary import Cell, Summary, yes_or_no
from market_core.presentation.wording import counted, fixed, number
from market_core.sweeps.charts import phase_diagram, sweep_title
from market_core.sweeps.effects import SIGNIFICANCE, Effect, effect_of
from market_core.sweeps.result import MOST_POINTS_SUMMARISED, Sweep, means_of
from market_core.sweeps.wording import is_numeric, label_of, measure_term, setting_name

_MOST_ROWS = 6
_MOST_ROWS_IN_FULL = 40
_MOST_HEAT_MAP_ROWS = 10
_STEADY = 0.8  # the rank correlation with the setting from which means are said to rise or fall


def describe_sweep(sweep: Sweep, full: bool) -> Summary:
    if sweep.grid.points > MOST_POINTS_SUMMARISED:
        answer = f"A sweep of over {MOST_POINTS_SUMMARISED:,} points is too large to summarise."
        summary = Summary(answer, _subject(sweep))
    else:
        values = sweep.values(sweep.measure)
        effects = _effects(sweep, values)
        summary = Summary(_answer(sweep, values, effects), _subject(sweep))
        _add_results(summary, sweep, values, full)
        summary.heading("What this means")
        _add_terms(summary, sweep, full)
        if full and effects:
            _add_test(summary, effects)
    if sweep.failed and not is_command_line():  # the command warns of it, with JSON too
        summary.paragraph(sweep.failure_warning, Ink.DOWN)
    stored = f"Every run is in {sweep.folder / 'results.csv'}"
    if full:
        _add_measures(summary, sweep)
        summary.heading(f"{stored} and .parquet")
        summary.note(f"{counted(sweep.ran, 'run')} done now, in {number(sweep.seconds, 2)} s.")
    else:
        summary.note(f"{stored}.")
        summary.point_to_full("more of the means, the test against chance, and the other measures")
    return summary


def _subject(sweep: Sweep) -> str:
    size = f"{counted(sweep.grid.points, 'point')} × {counted(sweep.replicates, 'run')}"
    facts = [sweep_title(sweep), size]
    if sweep.failed:
        facts.append(f"{sweep.failed:,} failed")
    if missing := sweep.grid.points * sweep.replicates - sweep.runs:
        facts.append(f"{missing:,} not yet run")
    return " · ".join(facts)


def _effects(sweep: Sweep, values: Floats) -> dict[str, Effect]:
    """Test each setting that takes more than one value."""
    effects = {}
    for axis, (key, taken) in enumerate(sweep.grid.axes.items()):
        if len(taken) > 1:
            in_order = values.take(np.argsort(taken), axis)
            effects[key] = effect_of(in_order, axis, is_numeric(taken))
    return effects


def _answer(sweep: Sweep, values: Floats, effects: dict[str, Effect]) -> str:
    measure = f"the {measure_term(sweep.measure).name}"
    known = values[np.isfinite(values)]
    if not len(known):
        return f"No run gave a figure for {measure}: the runs failed, or were too short to show it."
    average = number(known.mean(), 3)
    if not effects:
        return f"The mean of {measure} is {average}, over {counted(len(known), 'run')}."

    def settings_that(changes: bool | None) -> list[str]:
        keys = [key for key, effect in effects.items() if effect.changes is changes]
        return [setting_name(sweep.grid.scenario, key) for key in keys]

    sentences = []
    if changing := [key for key, effect in effects.items() if effect.changes]:
        if len(changing) == 1:
            sentences.append(_one_effect(sweep, values, changing[0], measure))
        else:
            means = means_of(values).mean
            span = f"from {number(np.nanmin(means), 3)} to {number(np.nanmax(means), 3)}"
            names = " and ".join(settings_that(True))
            sentences.append(f"Changing {names} changes {measure}, which ranges {span}.")
    if idle := " or ".join(settings_that(False)):
        what = "it" if changing else f"{measure} (mean {average})"
        sentences.append(f"Changing {idle} moves {what} no more than chance could.")
    if untold := " or ".join(settings_that(None)):
        sentences.append(
            f"There are too few runs to tell whether {untold} changes {measure}; "
            f"raise {option('replicates').rstrip('=')}."
        )
    return " ".join(sentences)


def _one_effect(sweep: Sweep, values: Floats, key: str, measure: str) -> str:
    """Say how the measure moves with the one setting that is known to change it."""
    taken, name = sweep.grid.axes[key], setting_name(sweep.grid.scenario, key)
    by_value = np.moveaxis(values, list(sweep.grid.axes).index(key), 0).reshape(len(taken), -1)
    means = means_of(by_value).mean
    order = [place for place in np.argsort(taken) if np.isfinite(means[place])]
    labels, means = [label_of(taken[place]) for place in order], means[order]
    steadiness = np.corrcoef(means.argsort().argsort(), np.arange(len(means)))[0, 1]
    if is_numeric(taken) and steadiness * np.sign(means[-1] - means[0]) >= _STEADY:
        verb = "raises" if steadiness > 0 else "lowers"
        return (
            f"Raising {name} from {labels[0]} to {labels[-1]} {verb} {measure} "
            f"from {number(means[0], 3)} to {number(means[-1], 3)}."
        )
    low, high = (
        f"{number(means[at], 3)} at {labels[at]}" for at in (means.argmin(), means.argmax())
    )
    return f"Changing {name} changes {measure}, whose mean ranges from {low} to {high}."


def _add_results(summary: Summary, sweep: Sweep, values: Floats, full: bool) -> None:
    """Add the chart and the table of means, each as large as there is room for."""
    points, keys = sweep.grid.points, list(sweep.grid.axes)
    diagram = phase_diagram(sweep, sweep.measure)
    if diagram:
        summary.charts([diagram if full else _shortened(diagram)], 12 if full else 5)
        if len(keys) > 2:
            summary.note(f"The heat map is averaged over {', '.join(keys[2:])}.")
    if full or len(keys) < 2:
        most = _MOST_ROWS_IN_FULL if full else _MOST_ROWS
        _add_means(summary, sweep, values, _evenly_spaced(points, most))


def _evenly_spaced(count: int, most: int) -> list[int]:
    """Up to `most` places out of `count`, with the first and the last among them."""
    return [round(place) for place in np.linspace(0, count - 1, min(count, most))]


def _shortened(diagram: Chart | HeatMap) -> Chart | HeatMap:
    if isinstance(diagram, Chart) or len(diagram.rows) <= _MOST_HEAT_MAP_ROWS:
        return diagram
    kept = _evenly_spaced(len(diagram.rows), _MOST_HEAT_MAP_ROWS)
    return replace(
        diagram,
        title=f"{diagram.title} ({len(kept)} of {len(diagram.rows):,} rows)",
        rows=[diagram.rows[row] for row in kept],
        values=diagram.values[kept],
    )


def _add_means(summary: Summary, sweep: Sweep, values: Floats, points: list[int]) -> None:
    grid, means = sweep.grid, np.reshape(means_of(values), (3, -1))
    header = [setting_name(grid.scenario, key) for key in grid.axes]
    header += [measure_term(sweep.measure).name, "95% interval" if sweep.replicates > 1 else ""]
    rows = []
    for point in points:
        mean, low, high = means[:, point]
        interval = f"{number(low, 3)} to {number(high, 3)}" if np.isfinite(low) else ""
        rows.append([*map(label_of, grid.settings(point).values()), number(mean, 3), interval])
    where = "each point"
    if len(points) < grid.points:
        where = f"{len(points)} of the {grid.points:,} points"
    if sweep.replicates > 1:
        summary.heading(f"The mean of {sweep.replicates:,} runs at {where}")
    else:
        summary.heading(f"One run at {where} ({option('replicates', 4)} would give intervals)")
    summary.table(header, rows, words=())


def _add_terms(summary: Summary, sweep: Sweep, full: bool) -> None:
    """Define the measure and the varied settings, and give the names by which they are typed."""
    term, scenario = measure_term(sweep.measure), sweep.grid.scenario
    if term.meaning:
        summary.note(f"The {term.name} ({sweep.measure}) is measured as the {term.meaning}")
    for key in list(sweep.grid.axes)[: None if full else 2]:
        name = setting_name(scenario, key)
        label = key if name == key.replace("_", " ") or name == key else f"{name} ({key})"
        if meaning := scenario.parameter(key).meaning.rstrip("."):
            summary.note(f"The setting {label.removeprefix('the ')}: {meaning}.")


def _add_test(summary: Summary, effects: dict[str, Effect]) -> None:
    summary.heading("Could it be chance?")
    rows: list[list[Cell]] = [
        [key, yes_or_no(effect.changes, "too few runs"), fixed(effect.p_value, 4)]
        for key, effect in effects.items()
    ]
    summary.table(["setting", "effect beyond chance", "p-value"], rows, words=(0, 1))
    summary.note(
        "The p-value is the share of random shuffles of the runs that show as strong a pattern. "
        f"An effect counts if that is at most {SIGNIFICANCE / len(effects):.2g}. "
        "More runs may reveal an effect that these could not."
    )


def _add_measures(summary: Summary, sweep: Sweep) -> None:
    how = "--measure NAME" if is_command_line() else "showing(NAME)"
    summary.heading(f"To report another measure, use {how}")
    summary.figures([name, measure_term(name).name] for name in sweep.measures)
