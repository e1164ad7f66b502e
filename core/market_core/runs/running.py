"""Running a market without a screen: start a run, resume one, or open a stored one."""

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
from market_core.runs.guest_record import with_luck
from market_core.runs.history import History
from market_core.runs.recovery import check_tables, recover, too_few_days_error
from market_core.runs.tables import FORMATS, with_named_sides
from market_core.runs.writer import RunWriter, guest_figures, orders_table, start_folder
from market_core.scenario.files import ScenarioLike, load_scenario
from market_core.scenario.presets import preset_path
from market_core.scenario.scenario import Scenario
from market_core.stats.moments import moments
from market_core.trading.strategy import Strategy, StrategyError, load_strategy

_DAYS_SUMMARISED = 65_536


@dataclass(frozen=True)
class Run(Result):
    """The result of a simulation: its scenario, its main figures, and its tables."""

    scenario: Scenario
    days: int
    """How many days have been simulated."""
    final_price: float
    seconds: float
    """The time spent simulating, without start-up, compiling or writing."""
    counts: dict[str, int]
    folder: Path | None
    history: History = field(repr=False, compare=False)
    _read: Callable[[str], Table] = field(repr=False, compare=False)
    guest: dict[str, Any] | None = None
    """How the guest (the user's own trader) did, if the run had one."""

    @property
    def seed(self) -> int:
        return int(self.scenario["seed"])

    @property
    def complete(self) -> bool:
        return bool(self.days >= self.scenario["days"])

    @public
    def table(self, name: str) -> Table:
        """One of the run's tables, as a dict of numpy columns.

        Every run has `days`. It has `trades` and `agents` if its model does, and `orders` if a
        strategy traded in it.
        """
        if name == "orders" and (orders := self.scenario.orders):
            return orders_table(orders)
        return with_named_sides(self._read(name))

    def to_dict(self) -> dict[str, Any]:
        scenario = self.scenario
        figures = {
            "model": scenario.model,
            "seed": self.seed,
            "agents": scenario.settings.get("agents"),
            "days": self.days,
            "final_price": self.final_price,
            "seconds": self.seconds,
            **self.counts,
            "returns": moments(self.history.returns()),
            "complete": self.complete,
            "folder": self.folder,
            "guest": self.guest,
            "scenario": scenario.to_dict(),
        }
        return dict(plain(figures))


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
        require_vacant(path)  # again, as another process may have come first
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
        stored = RunFolder(path)  # read again, now that nobody else can be writing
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
            first_day = market.day + 1 if market.mid_day else market.day
            market.strategy_runner.attach(strategy_function, closes, first_day)
        return _run_into_folder(stored, market, progress)


@public
def open_run(folder: PathLike) -> Run:
    """Open a stored run, finished or not."""
    stored = RunFolder(Path(folder))
    return _stored_run(stored, _stored_history(stored))


def scenario_of(source: ScenarioLike) -> ScenarioLike:
    """The scenario of a run folder, to simulate it again. Anything else is returned as it is."""
    if not isinstance(source, str | os.PathLike) or preset_path(os.fspath(source)):
        return source
    if is_run_folder(Path(source)):
        return RunFolder(Path(source)).scenario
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
    )
