"""The options that `fis` and `backtest` share: capital, costs, cash flows, futures and `--out`."""

from pathlib import Path
from typing import Annotated

import typer


def _vacant(folder: Path | None) -> Path | None:
    """Refuse an `--out` that holds files, before the work is done."""
    if folder:
        from market_core.base.folders import require_vacant

        require_vacant(folder)
    return folder


Capital = Annotated[float, typer.Option(metavar="AMOUNT", help="The cash at the start.")]
Fractional = Annotated[bool, typer.Option("--fractional", help="Allow parts of shares.")]
Commission = Annotated[float, typer.Option(metavar="AMOUNT", help="The cost of each trade.")]
PerShare = Annotated[float, typer.Option(metavar="AMOUNT", help="A further cost a share.")]
IncludedShares = Annotated[float, typer.Option(metavar="N", help="Shares free of --per-share.")]
FeeRate = Annotated[
    float, typer.Option(metavar="FRACTION", help="A cost in proportion to each trade, as in 0.001.")
]
Deposit = Annotated[
    float, typer.Option(metavar="AMOUNT", help="Pay this in each month; negative to withdraw.")
]
Interest = Annotated[
    float, typer.Option(metavar="RATE", help="What cash earns in a year, as in 0.03.")
]
Out = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR", help="Write the ledger and the daily values here.", callback=_vacant
    ),
]
Replicates = Annotated[
    int | None,
    typer.Option(metavar="R", help="Try this many futures: fresh runs, or a file resampled."),
]
Growth = Annotated[
    float | None,
    typer.Option(
        metavar="RATE",
        help="A yearly drift, such as 0.07. It replaces a file's own.",
    ),
]
GrowthError = Annotated[
    float,
    typer.Option(metavar="RATE", help="How uncertain --growth is: each future draws its own."),
]
