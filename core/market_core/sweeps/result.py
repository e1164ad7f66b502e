"""A finished sweep, and the means of its replicates."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from market_core.base.arguments import public
from market_core.base.arrays import Floats, Table
from market_core.base.errors import InputError, require_choice
from market_core.base.results import PathLike, Result, plain
from market_core.presentation.chart import Plot
from market_core.presentation.presentable import Presentable, data_frame
from market_core.presentation.summary import Summary
from market_core.presentation.wording import counted
from market_core.sweeps.grid import Grid
from market_core.sweeps.store import SweepManifest

MOST_POINTS_SUMMARISED = 10_000


class Means(NamedTuple):
    """The mean of the replicates at each point, with a 95% interval. Each has the grid's shape."""

    mean: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, repr=False)
class Sweep(Result, Presentable):
    """A stored sweep. Its results are read from its folder when they are asked for.

    Attributes:
        folder: Where the sweep is stored.
        replicates: How many runs each point of the grid is to have.
        runs: How many runs the folder holds.
        failed: How many of those ended in an error.
        ran: How many of them were done by this call.
        seconds: How long this call took.
        first_error: The message of the first run that failed, if any did.
        grid: The `scenario`, and in `axes` the values of each varied setting.
        warnings: Anything that the user should know about these results.
    """

    folder: Path
    replicates: int
    runs: int
    failed: int
    ran: int
    seconds: float
    first_error: str | None
    grid: Grid = field(repr=False)
    warnings: list[str] = field(default_factory=list)
    _shown: str | None = field(default=None, repr=False)

    @property
    def measure(self) -> str:
        """The measure that `summary` and `plot` show. The model chooses, unless `showing` did."""
        return self._shown or self.grid.scenario.declaration.order_parameter

    @public
    def showing(self, measure: str) -> "Sweep":
        """The same sweep, whose `summary` and `plot` show another of its `measures`."""
        require_choice("measure", measure, self.measures)
        return replace(self, _shown=measure)

    @property
    def failure_warning(self) -> str:
        return (
            f"{self.failed:,} of the runs failed; see the column error. "
            f"The first: {self.first_error}"
        )

    @property
    def measures(self) -> list[str]:
        """The names of the measured columns, which lie between the seed and the error."""
        with _open_results(self.folder) as file:
            return list(file.schema_arrow.names[len(self.grid.axes) + 2 : -1])

    @public
    def table(self, *columns: str) -> Table:
        """A row for each run. NaN stands for what could not be measured."""
        with _open_results(self.folder) as file:
            for name in columns:
                require_choice("column", name, file.schema_arrow.names)
            table = file.read(list(dict.fromkeys(columns)) or None)
        return {name: table[name].to_numpy() for name in table.column_names}

    @public
    def values(self, measure: str) -> Floats:
        """One measure, with an axis for each varied key and a last one for the replicates."""
        require_choice("measure", measure, self.measures)
        axes, table = self.grid.axes, self.table(*self.grid.axes, "replicate", measure)
        values = np.full([*map(len, axes.values()), self.replicates], np.nan)
        places = [{value: place for place, value in enumerate(axis)} for axis in axes.values()]
        index = [
            [place[value] for value in table[key].tolist()]
            for key, place in zip(axes, places, strict=True)
        ]
        values[tuple(np.array([*index, table["replicate"]], int))] = table[measure]
        return values

    def means(self, measure: str) -> Means:
        """The mean of one measure at each point of the grid, with its 95% interval."""
        return means_of(self.values(measure))

    def to_pandas(self) -> Any:
        """A pandas DataFrame with a row for each run: its settings, its seed and its measures."""
        return data_frame(self.table())

    def describe(self, full: bool) -> Summary:
        from market_core.sweeps.summary import describe_sweep

        return describe_sweep(self, full)

    def describe_plot(self) -> Plot:
        from market_core.sweeps.charts import plot_sweep

        return plot_sweep(self)

    def _in_brief(self) -> str:
        varied = ", ".join(self.grid.axes) or "nothing"
        return f"{self.grid.scenario.name}, varying {varied}, {counted(self.runs, 'run')}"

    def to_dict(self) -> dict[str, Any]:
        scenario, points = self.grid.scenario, None
        if self.grid.points <= MOST_POINTS_SUMMARISED:
            means = {name: np.reshape(self.means(name), (3, -1)) for name in self.measures}
            points = [
                self.grid.settings(point)
                | {
                    name: dict(zip(Means._fields, each[:, point], strict=True))
                    for name, each in means.items()
                }
                for point in range(self.grid.points)
            ]
        about = {"model": scenario.model, "seed": scenario["seed"], "vary": self.grid.axes}
        return (
            about | super().to_dict() | {"scenario": scenario.to_dict(), "summary": plain(points)}
        )


def means_of(values: Floats) -> Means:
    """Average along the last axis, leaving out what is not finite. The interval is Student's."""
    from scipy.special import stdtrit

    known = np.isfinite(values)
    count = known.sum(axis=-1)
    with np.errstate(all="ignore"):
        mean = np.where(known, values, 0).sum(axis=-1) / count
        squares = np.square(np.where(known, values - mean[..., None], 0)).sum(axis=-1)
        reach = stdtrit(count - 1, 0.975) * np.sqrt(squares / (count - 1) / count)
    return Means(mean, mean - reach, mean + reach)


@public
def open_sweep(folder: PathLike) -> Sweep:
    """Open a stored sweep, finished or not.

    Args:
        folder: The folder that was given to `sweep` as `out`.

    Returns:
        The `Sweep`, as `sweep` returns it. Nothing is run.

    Examples:
        >>> from market_core import open_sweep, sweep
        >>> _ = sweep("calm", {"agents": [20, 40]}, days=20, out="sizes", workers=1)
        >>> open_sweep("sizes").table("agents")
        {'agents': array([20, 40])}
    """
    path = Path(folder)
    manifest = SweepManifest.read(path)
    runs, failed, first_error = 0, 0, None
    with _open_results(path) as file:
        for batch in file.iter_batches(columns=["error"]):
            errors = batch["error"].drop_null().to_pylist()
            runs += len(batch)
            failed += len(errors)
            first_error = first_error or next(iter(errors), None)
    warnings = [
        f"these results mix versions of the model: its code changed after {count:,} of the runs."
        for count in manifest.model_changed_after
    ]
    grid = manifest.grid()
    return Sweep(path, manifest.replicates, runs, failed, 0, 0.0, first_error, grid, warnings)


@contextmanager
def _open_results(folder: Path) -> Iterator[Any]:
    try:
        # As bytes, or pyarrow refuses a name that is not UTF-8.
        with pa.OSFile(os.fsencode(folder / "results.parquet")) as file:
            yield pyarrow.parquet.ParquetFile(file)
    except (OSError, pa.ArrowException):
        raise InputError(
            f"{folder} has no readable results. Run the sweep again, and it will write them."
        ) from None
