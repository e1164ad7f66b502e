"""Running a market without a screen: start a run, resume one, or open a stored one."""

import os
import time
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from market_core.base.arguments import public
from market_core.base.arrays import Table, stacked
from market_core.base.commands import resume_command
from market_core.base.errors import InputError, MarketError, require_choice
from market_core.base.folders import claimed, require_vacant
from market_core.base.interrupts import deferred_interrupt
from market_core.base.option_names import option
from market_core.base.results import PathLike, Progress
from market_core.models.market import ENGINE, Batch, Market, create_market
from market_core.runs.code_record import strategy_record
from market_core.runs.continuity import (
    code_of,
    note_changes,
    require_no_strategy,
    warn_if_model_changed,
)
from market_core.runs.folder import RunFolder, is_run_folder
from market_core.runs.guest_record import with_luck
from market_core.runs.history import History
from market_core.runs.recovery import check_tables, recover, too_few_days_error
from market_core.runs.result import Run as Run
from market_core.runs.tables import FORMATS
from market_core.runs.writer import RunWriter, guest_figures, start_folder
from market_core.scenario.files import ScenarioLike, load_scenario
from market_core.scenario.presets import preset_path
from market_core.scenario.scenario import Scenario
from market_core.trading.strategy import Strategy, StrategyError, load_strategy

_DAYS_SUMMARISED = 65_536


@public
def run(
    scenario: ScenarioLike,
    /,
    *,
    out: PathLike | None = None,
    format: str = "parquet",
    keep_tables: bool = True,
    progress: Progress | None = None,
    strategy: Strategy | PathLike | None = None,
    **settings: Any,
) -> Run:
    """Simulate a market from its first day to its last.

    Args:
        scenario: A preset's name, a TOML file, a dict, a `Scenario` or a `Model`. A stored run's
            folder is simulated again.
        out: A new folder in which to store the run. Without one, its tables stay in memory.
        format: The format of the stored tables, "parquet" or "csv".
        keep_tables: Whether a run without `out` keeps its tables. False saves memory.
        progress: A function that is called with the days done so far, and the days in all.
        strategy: A function, or a Python file that defines `strategy(view)`. Each day it returns
            the fraction of wealth that the guest, your own trader, should hold in stock.
        **settings: Any keys of the scenario to change, such as `days=500` or `seed=1`.

    Returns:
        The `Run`, which has `summary()`, `plot()` and `to_pandas()`.

    Examples:
        >>> from market_core import run
        >>> run("calm", days=100, seed=1)
        <Run: calm, seed 1, 100 days, final price ...>
    """
    require_choice("format", format, FORMATS)
    chosen = load_scenario(scenario_of(scenario))
    if strategy is not None:
        chosen = chosen.replace(orders=None)  # its own take their place
    chosen = load_scenario(chosen, **settings).seeded()
    market = create_market(chosen if strategy is None else chosen.for_a_strategy())
    function = None if strategy is None else load_strategy(strategy)
    if market.strategy_runner and function:
        market.strategy_runner.attach(function, np.empty(0), 0)
    if out is None:
        return _run_in_memory(market, keep_tables, progress)
    path = Path(out)
    if is_run_folder(path):
        raise InputError(
            f"{path} already holds a run. Choose another folder, or go on with: "
            f"{resume_command(path)}"
        )
    require_vacant(path)
    with claimed(path):
        require_vacant(path)  # again, as another process may have come first
        code = code_of(market, strategy_record(strategy, function))
        return _run_into_folder(start_folder(path, market.scenario, format, code), market, progress)


@public
def resume(
    folder: PathLike,
    *,
    days: int | None = None,
    progress: Progress | None = None,
    strategy: Strategy | PathLike | None = None,
    without_strategy: bool = False,
) -> Run:
    """Finish a stored run that was stopped, or make one longer.

    Going on with other code than before, or with none, gives a warning, and the day is recorded
    in the run's `code_changes`.

    Args:
        folder: The folder in which `run` stored it.
        days: How many days it should have in all. By default, as many as it was to have.
        progress: A function that is called with the days done so far, and the days in all.
        strategy: The strategy that was trading in it, since a folder stores no code.
        without_strategy: Whether to finish the run without that strategy, and so with no more
            orders.

    Returns:
        The whole `Run`, from its first day.

    Examples:
        >>> from market_core import resume, run
        >>> first = run("calm", days=100, out="my-run")
        >>> resume("my-run", days=150).days
        150
    """
    if strategy is not None and without_strategy:
        raise InputError(f"Give either {option('strategy')} or {option('without_strategy', True)}.")
    strategy_function = None if strategy is None else load_strategy(strategy)
    path = RunFolder(Path(folder)).path
    with claimed(path):
        stored = RunFolder(path)  # read again, now that nobody else can be writing
        scenario, manifest = stored.scenario, stored.manifest
        if days is not None:
            scenario = scenario.replace(days=days)
        if manifest.complete and scenario["days"] == manifest.days_done:
            check_tables(stored)
            return open_run(path)
        if scenario["days"] < manifest.days_done:
            raise too_few_days_error(manifest.days_done)
        if manifest.engine != ENGINE:
            raise InputError(
                f"{path} was made by tui-market {manifest.product_version}, whose engine differs. "
                "It still opens, but only that release can go on with it."
            )
        if strategy_function and not scenario.orders:
            raise InputError(f"{path} began without a strategy. Start a new run to use one.")
        if not (strategy_function or without_strategy):
            require_no_strategy(stored, days)
        market = create_market(scenario)
        recover(stored, market, progress)
        note_changes(stored, market, strategy_record(strategy, strategy_function))
        if market.strategy_runner and strategy_function:
            closes = stored.table("days")["price"] if market.day else np.empty(0)
            market.strategy_runner.attach(strategy_function, closes, market.first_unbegun_day)
        return _run_into_folder(stored, market, progress)


@public
def open_run(folder: PathLike) -> Run:
    """Open a stored run, finished or not. Nothing is simulated.

    Args:
        folder: The folder in which `run` stored it.

    Returns:
        The `Run`. Its tables are read from the folder when you ask for them.

    Examples:
        >>> from market_core import open_run, run
        >>> stored = run("calm", days=100, out="my-run")
        >>> open_run("my-run").final_price == stored.final_price
        True
    """
    stored = RunFolder(Path(folder))
    return _stored_run(stored, _stored_history(stored))


def scenario_of(source: ScenarioLike) -> ScenarioLike:
    """The scenario of a run folder, to simulate it again. Anything else is returned as it is."""
    if not isinstance(source, str | os.PathLike) or preset_path(os.fspath(source)):
        return source
    if is_run_folder(Path(source)):
        stored = RunFolder(Path(source))
        warn_if_model_changed(stored)
        return stored.scenario
    return source


def _run_in_memory(market: Market, keep_tables: bool, progress: Progress | None) -> Run:
    history = History(_DAYS_SUMMARISED)
    seconds = 0.0
    kept = []
    market.prepare()
    for batch, elapsed in _timed_batches(market, progress):
        history = history.extended(batch)
        seconds += elapsed
        if keep_tables:
            kept.append(batch)
    tables = {}
    if keep_tables:
        names = ["days", "trades"] if market.has_trades else ["days"]
        tables = {name: [getattr(batch, name) for batch in kept] for name in names}
        if market.size:
            tables["agents"] = [market.agents()]
    scenario, guest = _scenario_with_orders(market), guest_figures(market)
    return Run(
        scenario=scenario,
        days=market.day,
        final_price=market.price,
        seconds=seconds,
        counts=market.counts,
        folder=None,
        history=history,
        _read=partial(_kept_table, tables),
        guest=guest and with_luck(guest, history, scenario.first_order_day, market.price),
    )


def _scenario_with_orders(market: Market) -> Scenario:
    """The scenario with a strategy's orders in it, which repeats the run without the strategy."""
    if market.strategy_runner:
        return market.scenario.replace(orders=market.strategy_runner.orders())
    return market.scenario


def _kept_table(tables: dict[str, list[Table]], name: str) -> Table:
    """Join a table's pieces when it is first asked for, since most callers never want trades."""
    if not tables:
        raise InputError("This run kept no tables. Give it `out`, or leave `keep_tables` true.")
    require_choice("table", name, tables)
    if len(tables[name]) > 1:
        tables[name] = [stacked(tables[name])]
    return tables[name][0]


def _run_into_folder(stored: RunFolder, market: Market, progress: Progress | None) -> Run:
    """Run the market to its last day while storing it. After Ctrl-C it can be resumed."""
    history = _stored_history(stored) if market.day else History(_DAYS_SUMMARISED)
    # Until the first checkpoint, the folder does not know that it is being lengthened.
    days = None if market.scenario["days"] == stored.scenario["days"] else market.scenario["days"]
    try:
        writer = RunWriter(stored, market)
        with deferred_interrupt() as interrupted, closing(writer):
            writer.commit()
            try:
                for batch, elapsed in _timed_batches(market, progress):
                    history = history.extended(batch)
                    writer.add(batch, elapsed)
                    if interrupted.is_set():
                        break
            except StrategyError as error:
                writer.commit()
                raise StrategyError(
                    f"{error} Once it is mended, go on with: {stored.resume_command()}"
                ) from error
            writer.commit()
    except OSError as error:
        raise MarketError(
            f"Cannot write to {stored.path}: {error.strerror or error}. What was written is safe. "
            f"Once that is mended, go on with: {stored.resume_command(days)}"
        ) from None
    stored.scenario = _scenario_with_orders(market)
    return _stored_run(stored, history)


def _timed_batches(market: Market, progress: Progress | None) -> Iterator[tuple[Batch, float]]:
    """Each batch up to the last day, with the seconds spent simulating it."""
    days = market.scenario["days"]
    start = time.perf_counter()
    for batch in market.batches(days):
        yield batch, time.perf_counter() - start
        if progress:
            progress(market.time, days)
        start = time.perf_counter()


def _stored_history(stored: RunFolder) -> History:
    history = History(_DAYS_SUMMARISED)
    for chunk in stored.chunks("days"):
        history = history.extended(Batch(chunk))
    return history


def _stored_run(stored: RunFolder, history: History) -> Run:
    manifest, first_order_day = stored.manifest, stored.scenario.first_order_day
    guest, price = manifest.guest, manifest.final_price or 0.0
    return Run(
        scenario=stored.scenario,
        days=manifest.days_done,
        final_price=price,
        seconds=manifest.seconds,
        counts=manifest.counts,
        folder=stored.path,
        history=history,
        _read=stored.table,
        guest=guest and with_luck(guest, history, first_order_day, price),
        code_changes=manifest.code_changes,
    )
