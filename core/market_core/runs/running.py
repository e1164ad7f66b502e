"""Headless runs: start one, resume one, open one."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from market_core.base.arguments import public
from market_core.base.arrays import Table, stacked
from market_core.base.errors import InputError, MarketError, require_choice
from market_core.base.folders import claimed, require_vacant
from market_core.base.interrupts import deferred_interrupt
from market_core.base.results import PathLike, Progress, Result, plain
from market_core.models.market import ENGINE, Batch, Market, create_market
from market_core.runs.folder import RunFolder, is_run_folder
from market_core.runs.history import History
from market_core.runs.recovery import check_tables, recover, too_few_days_error
from market_core.runs.tables import FORMATS, with_named_sides
from market_core.runs.writer import RunWriter, guest_figures, start_folder
from market_core.scenario.files import ScenarioLike, load_scenario
from market_core.scenario.presets import preset_path
from market_core.scenario.scenario import Scenario
from market_core.stats.moments import moments
from market_core.trading.strategy import Strategy, StrategyError, load_strategy

_DAYS_SUMMARISED = 65_536


@dataclass(frozen=True)
class Run(Result):
    scenario: Scenario
    days: int
    """How many have been simulated."""
    final_price: float
    seconds: float
    """Spent simulating, without start-up, compiling or writing."""
    counts: dict[str, int]
    folder: Path | None
    history: History = field(repr=False, compare=False)
    _read: Callable[[str], Table] = field(repr=False, compare=False)
    guest: dict[str, Any] | None = None
    """How the guest did, if it had one."""

    @property
    def seed(self) -> int:
        return int(self.scenario["seed"])

    @property
    def complete(self) -> bool:
        return bool(self.days >= self.scenario["days"])

    @public
    def table(self, name: str) -> Table:
        """`days` or, if the model has them, `trades` or `agents`, as a dict of numpy columns.

        `orders` are a strategy's.
        """
        if name == "orders" and (orders := self.scenario.orders):
            return {"day": np.array(orders.days, np.int64), "hold": np.array(orders.holds)}
        return with_named_sides(self._read(name))

    def to_dict(self) -> dict[str, Any]:
        scenario = self.scenario
        figures = {
            "model": scenario.model,
            "seed": self.seed,
            "agents": scenario.settings.get("agents"),
        }
        figures |= {"days": self.days, "final_price": self.final_price, "seconds": self.seconds}
        figures |= self.counts | {"returns": moments(self.history.returns())}
        figures |= {"complete": self.complete, "folder": self.folder, "guest": self.guest}
        return dict(plain(figures | {"scenario": scenario.to_dict()}))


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
    """Simulate a preset, a TOML file or a dict. Any scenario key may be given as a keyword.

    The tables go to the folder `out`. Without one they stay in memory, unless `keep_tables`
    is false. A `strategy`, a function or a Python file, trades as the guest.
    """
    require_choice("format", format, FORMATS)
    chosen = load_scenario(scenario_of(scenario), **settings).seeded()
    market = create_market(chosen if strategy is None else chosen.for_a_strategy())
    if market.strategy_runner and strategy is not None:
        market.strategy_runner.attach(load_strategy(strategy), np.empty(0), 0)
    if out is None:
        return _run_in_memory(market, keep_tables, progress)
    path = Path(out)
    if is_run_folder(path):
        raise InputError(
            f"{path} already holds a run. Go on with it by `run --resume {path}`, "
            "or choose another folder."
        )
    require_vacant(path)
    with claimed(path):
        require_vacant(path)
        return _run_into_folder(start_folder(path, market.scenario, format), market, progress)


@public
def resume(
    folder: PathLike,
    *,
    days: int | None = None,
    progress: Progress | None = None,
    strategy: Strategy | PathLike | None = None,
) -> Run:
    """Finish a run that was stopped, or lengthen one to `days` in all.

    If a strategy was trading in it, the guest places no more orders unless one is given again.
    """
    strategy_function = None if strategy is None else load_strategy(strategy)
    path = RunFolder(Path(folder)).path
    with claimed(path):
        stored = RunFolder(path)
        scenario, manifest = load_scenario(stored.scenario, days=days), stored.manifest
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
        market = create_market(scenario)
        recover(stored, market, progress)
        if market.strategy_runner and strategy_function:
            closes = stored.table("days")["price"] if market.day else np.empty(0)
            market.strategy_runner.attach(strategy_function, closes, market.day + market.mid_day)
        return _run_into_folder(stored, market, progress)


@public
def open_run(folder: PathLike) -> Run:
    """A stored run, finished or not."""
    stored = RunFolder(Path(folder))
    return _stored_run(stored, _stored_history(stored))


def scenario_of(source: ScenarioLike) -> ScenarioLike:
    """A run folder stands for its scenario, so that it can be simulated again."""
    if isinstance(source, str | os.PathLike) and not preset_path(os.fspath(source)):
        return RunFolder(Path(source)).scenario if is_run_folder(Path(source)) else source
    return source


def _run_in_memory(market: Market, keep_tables: bool, progress: Progress | None) -> Run:
    history, seconds, kept = History(_DAYS_SUMMARISED), 0.0, []
    market.prepare()
    for batch, elapsed in _timed_batches(market, progress):
        history, seconds = history.extended(batch), seconds + elapsed
        if keep_tables:
            kept.append(batch)
    tables = {}
    if keep_tables:
        names = ["days", "trades"] if market.has_trades else ["days"]
        tables = {name: stacked([getattr(batch, name) for batch in kept]) for name in names}
        tables |= {"agents": market.agents()} if market.size else {}
    read = partial(_kept_table, tables)
    figures = market.day, market.price, seconds, market.counts
    return Run(_scenario_with_orders(market), *figures, None, history, read, guest_figures(market))


def _scenario_with_orders(market: Market) -> Scenario:
    """With a strategy's orders, so that it gives this run again without the strategy."""
    return (
        market.scenario.replace(orders=market.strategy_runner.orders())
        if market.strategy_runner
        else market.scenario
    )


def _kept_table(tables: dict[str, Table], name: str) -> Table:
    if not tables:
        raise InputError("This run kept no tables. Give it `out`, or leave `keep_tables` true.")
    require_choice("table", name, tables)
    return tables[name]


def _run_into_folder(stored: RunFolder, market: Market, progress: Progress | None) -> Run:
    history = _stored_history(stored) if market.day else History(_DAYS_SUMMARISED)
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
                    f"{error} Once it is mended, go on with: tui-market run --resume "
                    f"{stored.path} --strategy FILE"
                ) from error
            writer.commit()
    except OSError as error:
        raise MarketError(
            f"Cannot write to {stored.path}: {error.strerror or error}. What was written is safe. "
            f"Once that is mended, go on with: tui-market run --resume {stored.path}"
        ) from None
    stored.scenario = _scenario_with_orders(market)
    return _stored_run(stored, history)


def _timed_batches(market: Market, progress: Progress | None) -> Iterator[tuple[Batch, float]]:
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
    manifest = stored.manifest
    figures = manifest.days_done, manifest.final_price or 0.0, manifest.seconds, manifest.counts
    return Run(stored.scenario, *figures, stored.path, history, stored.table, manifest.guest)
