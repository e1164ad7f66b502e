"""Write the folder of `fis --out`: the ledger, the daily values, any futures, and the JSON."""

from pathlib import Path

from market_core.backtesting.comparison import Comparison
from market_core.base.exports import write_csv
from market_core.base.folders import make_folder, require_vacant, write_json
from market_core.base.version import VERSION
from market_core.prices.series import iso_dates

FIS_FORMAT = 1


def write_comparison(comparison: Comparison, folder: Path) -> None:
    require_vacant(folder)
    make_folder(folder)
    tables = {"ledger": comparison.ledger(), "values": comparison.daily_values()}
    if comparison.replicates:
        tables["futures"] = comparison.replicates.table()
    for name, table in tables.items():
        columns = [
            iso_dates(each) if each.dtype.kind == "M" else each.tolist() for each in table.values()
        ]
        write_csv(folder / f"{name}.csv", list(table), zip(*columns, strict=True))
    header = {"format_version": FIS_FORMAT, "product_version": VERSION}
    write_json(folder / "fis.json", header | comparison.to_dict())
