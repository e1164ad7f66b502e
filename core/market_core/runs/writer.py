"""Writing a run folder as the run goes.

Tables are written first, then the checkpoint that counts them, then `run.json`. A crash at any
point leaves a checkpoint whose rows are all on disk; resuming drops any rows after them.
"""

import json
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from market_core.base.arrays import Table, row_count, stacked
from market_core.base.errors import InputError
from market_core.base.folders import replacing, write_json
from market_core.models.market import Batch, Market, SavedState
from market_core.runs.code_record import CodeRecord
from market_core.runs.folder import CHECKPOINT, MANIFEST, Manifest, RunFolder
from market_core.runs.recovery import run_identity
from market_core.runs.tables import GrowingTable, StoredTable, write_table
from market_core.scenario.orders import Orders
from market_core.scenario.scenario import Scenario

_ROWS_BUFFERED = 65_536


def start_folder(
    path: Path, scenario: Scenario, table_format: str, code: dict[str, CodeRecord]
) -> RunFolder:
    """Write the `run.json` of a run that has no days yet."""
    header: dict[str, Any] = {
        "name": scenario.name,
        "scenario": scenario.without_orders(),
        "orders": None,
        "code": code,
    }
    if scenario.orders:
        write_table(path / f"orders.{table_format}", orders_table(scenario.orders))
        header["orders"] = len(scenario.orders.days)
    manifest = Manifest.model_validate(header | {"table_format": table_format})
    write_json(path / MANIFEST, manifest.model_dump())
    return RunFolder(path)


def guest_figures(market: Market) -> dict[str, Any] | None:
    """How the guest (the user's own trader) has done so far, or None if there is none."""
    guest_result = market.guest_result() if market.scenario.has_guest else None
    return guest_result.to_dict() if guest_result else None


def orders_table(orders: Orders) -> Table:
    return {"day": np.array(orders.days, np.int64), "hold": np.array(orders.holds)}


class RunWriter:
    """Appends a market's batches to a run folder, and saves checkpoints to resume from.

    A second thread does the disk work, one job at a time, while the market runs.
    """

    def __init__(self, folder: RunFolder, market: Market) -> None:
        """The market must be where the folder stops: see `recovery.py`."""
        self._folder = folder
        self._market = market
        self.seconds = folder.manifest.seconds
        no_rows = market.prepare()
        self._buffers = {"days": [no_rows.days]}
        if market.has_trades:
            self._buffers["trades"] = [no_rows.trades]
        self._columns = {name: list(buffer[0]) for name, buffer in self._buffers.items()}
        if folder.manifest.extents:
            stored = {name: folder.stored(name) for name in self._buffers}
        else:
            stored = {name: StoredTable(folder.table_path(name), [], 0) for name in self._buffers}
        for name, table in stored.items():
            if table.columns and table.columns != self._columns[name]:
                raise InputError(f"{table.path} has other columns than its model now gives.")
        self._tables = {name: GrowingTable(table) for name, table in stored.items()}
        self._thread = ThreadPoolExecutor(1)
        self._last_job: Future[None] | None = None
        self._started = self._last_commit = time.monotonic()
        self._commit_seconds = market.size * 3e-7  # a guess, until one has been timed

    def add(self, batch: Batch, seconds: float) -> None:
        """Take a batch that took `seconds` to simulate, and commit if it is time to."""
        self.seconds += seconds
        for name, buffer in self._buffers.items():
            if row_count(rows := getattr(batch, name)):
                buffer.append(rows)
            if sum(map(row_count, buffer)) >= _ROWS_BUFFERED:
                self._flush(name)
        # Commits may take a twentieth of the time, and a crash may lose a fiftieth of the run.
        now = time.monotonic()
        interval = max(1.0, 20 * self._commit_seconds, (now - self._started) / 50)
        if now - self._last_commit > interval:
            self.commit()

    def commit(self) -> None:
        """Write the buffered rows and a checkpoint, so that the run can resume from here."""
        market = self._market
        for name, buffer in self._buffers.items():
            self._wait()
            if any(map(row_count, buffer)) or not self._tables[name].extent:
                self._flush(name)
        updates: dict[str, object] = {
            "scenario": market.scenario.without_orders(),
            "complete": market.day >= market.scenario["days"],
            "days_done": market.day,
            "final_price": market.price,
            "seconds": self.seconds,
            "counts": market.counts,
            "guest": guest_figures(market),
        }
        orders = market.strategy_runner.orders() if market.strategy_runner else None
        updates["orders"] = len(orders.days) if orders else None
        saved = market.save()
        agents = market.agents() if market.size else {}
        columns = dict(self._columns)
        if agents:
            columns["agents"] = list(agents)
        updates["columns"] = columns
        saved["identity"] = np.array(json.dumps(run_identity(market.scenario)))
        self._submit(lambda: self._write_checkpoint(updates, saved, agents, orders))
        self._last_commit = time.monotonic()

    def close(self) -> None:
        try:
            self._wait()
        finally:
            self._thread.shutdown()

    def _flush(self, name: str) -> None:
        """Hand one table's buffered rows to the writing thread."""
        buffer = self._buffers[name]
        rows = stacked(buffer)
        del buffer[1:]  # the first has no rows, and keeps the columns' types
        self._submit(lambda: self._tables[name].append(rows))

    def _write_checkpoint(
        self, updates: dict[str, object], saved: SavedState, agents: Table, orders: Orders | None
    ) -> None:
        """Write the orders, the agents, the checkpoint and, last, `run.json` with its `updates`."""
        start, folder = time.monotonic(), self._folder
        extents = {name: table.extent for name, table in self._tables.items()}
        if orders:
            write_table(folder.table_path("orders"), orders_table(orders))
        if agents:
            write_table(folder.table_path("agents"), agents)
        with replacing(folder.path / CHECKPOINT) as file:
            saved["progress"] = np.array(json.dumps([extents, updates["seconds"]]))
            np.savez(file, allow_pickle=False, **saved)
        manifest = folder.manifest.model_copy(update=updates | {"extents": extents})
        write_json(folder.path / MANIFEST, manifest.model_dump())
        folder.manifest = manifest
        self._commit_seconds = time.monotonic() - start

    def _submit(self, job: Callable[[], None]) -> None:
        self._wait()
        self._last_job = self._thread.submit(job)

    def _wait(self) -> None:
        """Wait for the writing thread, and raise any error that its job met."""
        if self._last_job:
            self._last_job.result()
