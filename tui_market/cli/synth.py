"""`tui-market synth`: write a synthetic series, to test estimators on."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from market_core.base.errors import InputError
from tui_market.cli.options import Json, Plot, Seed


def synth(
    process: Annotated[
        str,
        typer.Argument(
            metavar="fgn|levy|flm|poisson",
            help="Fractional Gaussian noise (memory), Lévy flight (heavy tails), fractional Lévy "
            "motion (both), or Poisson-Brownian motion.",
        ),
    ],
    hurst: Annotated[float | None, typer.Option(metavar="H", help="For fgn and flm (0.7).")] = None,
    alpha: Annotated[
        float | None, typer.Option(metavar="A", help="For levy and flm (1.5).")
    ] = None,
    rate: Annotated[
        float | None, typer.Option(metavar="R", help="For poisson: jumps a step (1).")
    ] = None,
    length: Annotated[int, typer.Option(metavar="N", help="How many steps.")] = 10_000,
    method: Annotated[str, typer.Option(metavar="exact|paxson", help="For fgn.")] = "exact",
    seed: Seed = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A new .csv or .parquet file; else CSV is printed."),
    ] = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Write a series whose answers are known."""
    from market_core.analysis.synthetic import synthesize
    from market_core.base.results import plain
    from market_core.runs.tables import write_rows, write_table
    from tui_market.reports.output import print_json, remark, save_plot

    if out:
        _require_new_table_file(out)
    if not out and not plot and sys.__stdout__ is None:
        raise InputError("Standard output is closed. Give --out FILE.")
    given = {"hurst": hurst, "alpha": alpha, "rate": rate}
    shape = {name: value for name, value in given.items() if value is not None}
    table = synthesize(process, length=length, seed=seed, method=method, **shape)
    if out:
        write_table(out, table)
    if as_json:
        about = {"process": process, "length": length, "seed": table.seed, "out": out}
        print_json(plain(about | shape | ({} if out else table)))
    elif not out:
        write_rows(sys.stdout.buffer, table, "csv")
    remark(f"{table.title}, in {out}" if out else table.title)
    if plot:
        save_plot(plot, *table.describe_plot())


def _require_new_table_file(out: Path) -> None:
    if out.suffix.lower() not in ("", ".csv", ".txt", ".parquet"):
        raise InputError(f"--out takes a file ending in .csv or .parquet; got {out}.")
    if out.exists():
        raise InputError(f"{out} already exists. Choose another name, or delete it.")
    if not out.parent.is_dir():
        raise InputError(f"There is no folder {out.parent}. Make it first.")
