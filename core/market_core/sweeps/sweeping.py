"""Running a grid of scenarios, so that nothing finished is ever lost or done twice."""

import sqlite3
import time
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from market_core.base.arguments import public
from market_core.base.errors import InputError, MarketError
from market_core.base.folders import claimed, require_vacant, write_json
from market_core.base.results import PathLike, Progress
from market_core.base.user_code import warn_user
from market_core.parallel.pools import Pool, open_pool
from market_core.runs.tasks import Task
from market_core.scenario.files import ScenarioLike, load_scenario
from market_core.scenario.parameters import Parameter
from market_core.sweeps.grid import MAX_RUNS, Grid
from market_core.sweeps.measures import measure_names, perform
from market_core.sweeps.result import Sweep, open_sweep
from market_core.sweeps.resuming import agreed_manifest
from market_core.sweeps.store import DATABASE, MANIFEST, Row, Store, SweepManifest

_REPLICATES = Parameter("replicates", None, "", "whole", 1, 1_000_000)
_LOSSES_IN_A_ROW = 6
_MOST_ROWS_WAITING = 100  # refused settings need no worker, and would pile up before being stored


class _Attempt(NamedTuple):
    """A run that has been sent to a worker, with the row that its outcome will fill."""

    row: Row
    task: Task
    is_retry: bool = False


@public
def sweep(
    scenario: ScenarioLike,
    /,
    vary: Mapping[str, Iterable[Any] | str] | None = None,
    *,
    out: PathLike,
    replicates: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **settings: Any,
) -> Sweep:
    """Run every combination of the varied settings, and measure each run.

    Called again with the same folder, it does only the runs that are missing. A script that uses
    several workers must call it under `if __name__ == "__main__":`.

    Args:
        scenario: A preset's name, a scenario file or a `Scenario`.
        vary: The values of each varied setting, as a list or as text: "A,B,C", or
            "START:STOP:STEP" with STOP included. Each combination of values is a point.
        out: The folder that stores the runs: a new one, or this sweep's own.
        replicates: How many runs to make at each point, each with a seed of its own.
        workers: How many processes to use. The default is one for each core.
        scheduler: The address of a dask scheduler, to run on a cluster instead.
        executor: A `concurrent.futures` executor, to run on that instead.
        progress: A function that is called with the runs done so far, and the runs in all.
        **settings: Settings that every run shares, such as `days=500`. The runs' seeds are
            derived from `seed`.

    Returns:
        A `Sweep`. Its `summary()` says whether the settings changed a measure, `plot()` draws
        the measure, `showing(name)` chooses another, and `to_pandas()` has a row for each run.

    Examples:
        >>> from market_core import sweep
        >>> vary = {"price_response": [0, 0.5]}
        >>> result = sweep("calm", vary, replicates=3, days=50, out="trend", workers=1)
        >>> result
        <Sweep: calm, varying price_response, 6 runs>
        >>> result.values("volatility").shape
        (2, 3)
    """
    grid = Grid.of(load_scenario(scenario, **settings), vary or {})
    if grid.scenario.has_recorded_orders:
        warn_user(
            f"the guest's orders in {grid.scenario.name} were placed in one market, and each run "
            "of a sweep replays them unchanged in another, with a seed of its own."
        )
    with open_pool(workers, scheduler, executor) as pool:
        return run_grid(grid, Path(out), replicates, pool, progress)


def run_grid(
    grid: Grid,
    folder: Path,
    replicates: int,
    pool: Pool,
    progress: Progress | None,
    extra: str | None = None,
) -> Sweep:
    """Do the runs that the folder lacks, and return the whole sweep.

    `extra` is the `module:function` of any further measures; see `Task`.
    """
    replicates = _REPLICATES.parse(replicates)
    if grid.points * replicates > MAX_RUNS:
        raise InputError(
            f"That is {grid.points * replicates:,} runs, and the limit is {MAX_RUNS:,}."
        )
    if not (folder / MANIFEST).is_file():
        require_vacant(folder)
    started = time.monotonic()
    with claimed(folder) as has_locks:
        try:
            manifest = agreed_manifest(grid, folder, replicates, extra, has_locks)
            write_json(folder / MANIFEST, manifest.model_dump())
            with closing(Store(folder, manifest.grid(), has_locks)) as store:
                ran, warnings = _run_missing(manifest, store, pool, progress)
        except (OSError, sqlite3.OperationalError) as error:
            raise MarketError(
                f"Cannot write to {folder}: {getattr(error, 'strerror', None) or error}. Finished "
                "runs are safe. Once that is mended, the same command does the rest."
            ) from None
        except sqlite3.DatabaseError:
            raise InputError(
                f"{folder / DATABASE} is damaged. Delete it, and the sweep starts again."
            ) from None
    seconds = time.monotonic() - started
    stored = open_sweep(folder)
    warnings = [*stored.warnings, *pool.warnings, *warnings]
    return replace(stored, ran=ran, seconds=seconds, warnings=warnings)


def _run_missing(
    manifest: SweepManifest, store: Store, pool: Pool, progress: Progress | None
) -> tuple[int, list[str]]:
    """Do and store each missing run. Returns how many it did, and any warnings."""
    grid, ran = manifest.grid(), 0
    names = measure_names(grid.scenario)  # this also compiles the kernels, once, before any worker
    before, total = store.finished, grid.points * manifest.replicates
    missing = (
        (point, replicate)
        for replicate in range(manifest.replicates)  # so that an early stop has every point
        for point in range(grid.points)
        if not (before and store.has(point, replicate))
    )
    started = next_export = time.monotonic()
    try:
        if progress:
            progress(before, total)
        for row in _completed_rows(
            grid, missing if before < total else iter(()), pool, manifest.extra
        ):
            store.add(row)
            ran += 1
            if progress:
                progress(before + ran, total)
            # Keep the tables fresh, but spend no more than about 2% of the time on that.
            now = time.monotonic()
            if now > max(next_export, started + 1):
                with suppress(PermissionError):  # on Windows, someone is looking at it
                    store.export(names)
                next_export = now + max(2, 50 * (time.monotonic() - now))
    except (KeyboardInterrupt, MarketError):
        with suppress(PermissionError):
            store.export(names)
        raise
    return ran, [*store.export(names), *_unmeasured_warnings(store, names)]


def _unmeasured_warnings(store: Store, names: list[str]) -> list[str]:
    """Warn if the sweep was begun by a release that took fewer measures."""
    first = store.successful_run()
    lacking = [name for name in names if first and name not in first.measures]
    if not lacking:
        return []
    return [
        f"the earliest runs in this folder did not measure {', '.join(lacking)}, so those cells "
        "are empty, and means leave them out. To fill them, sweep into a new folder."
    ]


def _completed_rows(
    grid: Grid, missing: Iterator[tuple[int, int]], pool: Pool, extra: str | None
) -> Iterator[Row]:
    """Keep the workers busy with the missing runs, and yield each one's row as it ends.

    A run whose worker dies gets one more try.
    """
    running: dict[Future[Any], _Attempt] = {}
    ended: list[Row] = []
    losses = 0
    template = Task.of(grid.scenario, extra)  # once, so that a later edit reaches no run
    try:
        while True:
            while len(running) < pool.capacity and len(ended) <= _MOST_ROWS_WAITING:
                place = next(missing, None)
                if place is None:
                    break
                try:
                    scenario = grid.run(*place)
                except InputError as error:
                    ended.append(Row(*place, None, {}, str(error)))
                else:
                    task = template._replace(scenario=scenario.to_dict())
                    row = Row(*place, scenario["seed"], measures={}, error=None)
                    running[_submit(pool, task)] = _Attempt(row, task)
            if not running and not ended:
                return
            yield from ended  # only now, so that no worker waits for the disk
            ended = []
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                row, task, is_retry = running.pop(future)
                try:
                    measures, failure = future.result()
                except (Exception, CancelledError) as error:
                    cause = (
                        "the worker died"
                        if isinstance(error, BrokenExecutor)
                        else f"{type(error).__name__}: {error}"
                    )
                    if not is_retry:
                        running[_submit(pool, task)] = _Attempt(row, task, is_retry=True)
                        continue
                    ended.append(row._replace(error=cause, lost=True))
                    losses += 1
                    if losses >= _LOSSES_IN_A_ROW:
                        raise _workers_failing(cause) from None
                else:
                    losses = 0
                    ended.append(row._replace(measures=measures, error=failure))
    finally:
        for future in running:
            future.cancel()


def _submit(pool: Pool, task: Task) -> Future[Any]:
    try:
        return pool.executor.submit(perform, task)
    except Exception as error:
        raise _workers_failing(str(error)) from None


def _workers_failing(cause: str) -> MarketError:
    return MarketError(
        f"The workers keep failing ({cause[:200]}). Finished runs are safe, and the same command "
        "does the rest. "
        'Check their memory and installation; a script needs `if __name__ == "__main__":`.'
    )
