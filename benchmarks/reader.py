"""Reading price files, against pandas.read_csv with dates"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import in_new_process, race, show
from market_core import read_prices

GERMAN = {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M"}
LAYOUTS = {
    "two columns": (["Close"], {}),
    "six columns": (["Open", "High", "Low", "Close", "Volume"], {}),
    "German": (["Open", "High", "Low", "Close", "Volume"], GERMAN),
}


def write(path: Path, rows: int, columns: list[str], style: dict[str, str]) -> None:
    walk = 100 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, 3e-4, rows)))
    minutes = pd.date_range("2020-01-01", periods=rows, freq="min", name="Date")
    pd.DataFrame(dict.fromkeys(columns, walk.round(4)), minutes).to_csv(path, **style)


def megabytes(call: str, path: Path) -> float:
    """Over what the same process needs for a file of a few rows."""
    code = "import pandas as pd\nfrom market_core import read_prices\nprint(bool([{}]) + 0)"
    few, many = (
        in_new_process(code.format(call.format(each)))[1] for each in (path.with_stem("few"), path)
    )
    return many - few


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        few, small, large = (Path(folder, f"{name}.csv") for name in ("few", "small", "large"))
        for name, (columns, style) in LAYOUTS.items():
            for path, rows in ((few, 1000), (small, 100_000), (large, 1_000_000)):
                write(path, rows, columns, style)
            options = {"parse_dates": ["Date"]} | style
            short, long, theirs = race(
                partial(read_prices, small),
                partial(read_prices, large),
                partial(pd.read_csv, large, **options),
                rounds=7,
            )
            show(
                f"A million rows, {name}: time over pandas",
                long / theirs,
                most=3,
                note=f"{long:.2f} s",
            )
            show("  time over 100,000 rows", long / short, most=12)
            ours, fewer = (megabytes("read_prices('{}')", path) for path in (large, small))
            pandas = megabytes(
                "pd.read_csv('{}', **dict(" + str(list(options.items())) + "))", large
            )
            show("  memory over pandas", ours / pandas, most=3, note=f"{ours:.0f} MB")
            show("  memory over 100,000 rows", ours / fewer, most=12)
