"""The tables of a backtest, and the folder that `--out` writes them to."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from market_core.backtesting import accounts
from market_core.backtesting.backtest import Backtest
from market_core.backtesting.calendar import Calendar
from market_core.base.arrays import Table
from market_core.base.exports import write_csv
from market_core.base.folders import make_folder, require_vacant, write_json
from market_core.base.version import VERSION
from market_core.prices.series import iso_dates

FORMAT = 1
_ENTRY_KINDS = ("trade", "split", "takeover", "cash in lieu")


class Exportable(Protocol):
    """The result of `fis` or of `backtest`."""

    def tables(self) -> Mapping[str, Table]: ...
    def to_dict(self) -> dict[str, Any]: ...


def ledger_table(path: Backtest, calendar: Calendar, names: list[str]) -> Table:
    """Every change of holdings. `shares` is signed, and `cash` is the balance after it."""
    entries = path.ledger
    trades = np.where(entries["shares"] > 0, "buy", "sell")
    kinds = np.array(_ENTRY_KINDS)[entries["kind"]]
    return {
        "date": calendar.times[entries["row"]],
        "asset": np.array(names)[entries["asset"]],
        "action": np.where(entries["kind"] == accounts.TRADE, trades, kinds),
        "shares": entries["shares"],
        "price": calendar.prices[entries["row"], entries["asset"]],
        "commission": entries["commission"],
        "cash": entries["cash"],
    }


def write_folder(result: Exportable, command: str, folder: Path) -> None:
    """Write each table as CSV, and the figures as JSON in a file named after the command."""
    require_vacant(folder)
    make_folder(folder)
    for name, table in result.tables().items():
        columns = [
            iso_dates(each) if each.dtype.kind == "M" else each.tolist() for each in table.values()
        ]
        write_csv(folder / f"{name}.csv", list(table), zip(*columns, strict=True))
    header = {"format_version": FORMAT, "product_version": VERSION}
    write_json(folder / f"{command}.json", header | result.to_dict())
