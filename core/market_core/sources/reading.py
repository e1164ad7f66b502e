"""A SOURCE: a price file, standard input, a run folder, a scenario, or data in memory."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from market_core.base.errors import InputError, listed, quoted, require_choice, unknown
from market_core.prices.cells import MAX_BYTES, too_large
from market_core.prices.checks import checked
from market_core.prices.extraction import Offer, PriceTable
from market_core.prices.formats.detection import grids, read_limited, table_grid
from market_core.prices.layout.column import named_columns
from market_core.prices.options import ReadOptions
from market_core.prices.series import PriceSeries
from market_core.settings.presets import preset_path, preset_paths

if TYPE_CHECKING:
    from market_core.runs.running import Run

Source: TypeAlias = Any
"""A path, "-", a preset's name, a `Run`, a `PriceSeries`, a sequence of numbers, or a table."""


def read_prices(source: Source, /, **options: Any) -> PriceSeries:
    """One series. The options are those of the command line, as keywords."""
    chosen = ReadOptions.of(options)
    with _blamed_on(source):
        offers = _offers(source, chosen, [chosen.column] if chosen.column else [])
        if len(offers) > 1:
            assets = list(dict.fromkeys(offer.asset or offer.column for offer in offers))
            if len(assets) > 1:
                raise InputError(
                    f"It holds {len(assets):,} series. Pick one with --column: {listed(assets)}."
                )
            raise _several_columns(offers)
        return offers[0].read()


def read_assets(
    source: Source, options: ReadOptions, names: Sequence[str] = ()
) -> list[PriceSeries]:
    """Every series that a source holds, or those named."""
    with _blamed_on(source):
        offers = _offers(source, options, names)
        if len({offer.asset for offer in offers}) < len(offers):
            raise _several_columns(offers)
        return [offer.read() for offer in offers]


def _several_columns(offers: list[Offer]) -> InputError:
    columns = listed(offer.column for offer in offers)
    return InputError(
        f"Several columns could be the price: {columns}. Pick one with --price-column, by name or "
        "number."
    )


@contextmanager
def _blamed_on(source: Source) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        name = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
        if not name or (name in str(error)[: len(name) + 30] and len(name) > 1):
            raise
        raise InputError(f"{'Standard input' if name == '-' else name}: {error}") from None


def _offers(source: Source, options: ReadOptions, names: Sequence[str]) -> list[Offer]:
    if isinstance(source, PriceSeries):
        return [
            Offer(
                source.name, source.column, partial(checked, replace(source, warnings=[]), options)
            )
        ]
    if run := _run_of(source, options):
        for name in names:
            require_choice("column", name, ["price", run.scenario.name])
        return [Offer(run.scenario.name, "price", partial(_run_series, run, options))]
    if options.seed is not None or options.days or options.settings:
        raise InputError("--seed, --days and --set apply only to a preset or a scenario.")
    table = _table(source, options)
    offers = [offer for name in names for offer in _named_offers(table, options, name)]
    if offers := offers or list(table.offers(options)):
        return offers
    raise InputError("No row has both a date and a ticker. Check --ticker-column.")


def _named_offers(table: PriceTable, options: ReadOptions, name: str) -> list[Offer]:
    """A name is a ticker if there is such a ticker, and otherwise a column."""
    is_column = named_columns(table.layout.others, name)
    try:
        offers = list(table.offers(options))
    except InputError:
        if not is_column:
            raise
        offers = []
    for fold in (str, str.casefold):
        if found := [offer for offer in offers if fold(offer.asset) == fold(name)]:
            return found
    if is_column:
        return list(table.offers(replace(options, price_column=name)))
    assets = [offer.asset for offer in offers if offer.asset]
    raise unknown(
        "column or ticker", name, assets + [column.name for column in table.layout.others]
    )


def _table(source: Source, options: ReadOptions) -> PriceTable:
    if not isinstance(source, str | os.PathLike):
        return PriceTable(table_grid(_as_arrow(source), "from memory"), "memory", "", options)
    path = os.fspath(source)
    stem = "" if path == "-" else Path(path.removesuffix(".gz")).stem
    tables, errors = {}, {}
    for grid in list(grids(_read_bytes(path), options)):  # a list, so that the bytes are freed
        try:
            tables[grid.sheet] = PriceTable(grid, path, stem, options), grid.height
        except InputError as error:
            errors[grid.height] = error
    if not tables or max(errors, default=0) > 3 * max(height for _, height in tables.values()):
        raise errors[max(errors)] if errors else InputError("It has no sheets.")
    # Vendors add sheets of notes, which may hold a date or a figure too.
    tallest = max(height for _, height in tables.values())
    serious = {
        sheet: table
        for sheet, (table, height) in tables.items()
        if len(tables) == 1
        or height == tallest
        or (table.layout.date and height >= min(20, tallest / 2))
    }
    if len(serious) > 1:
        raise InputError(f"Several sheets hold prices. Pick one with --sheet: {listed(serious)}.")
    return next(iter(serious.values()))


def _read_bytes(path: str) -> bytes:
    if path == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("Nothing is piped in. Try: cat prices.csv | tui-market analyze -")
        return read_limited(sys.stdin.buffer)
    try:
        if (size := Path(path).stat().st_size) > MAX_BYTES:
            raise too_large()
        with Path(path).open("rb") as file:
            return read_limited(file, size)
    except FileNotFoundError:
        if Path(path).suffix or len(Path(path).parts) > 1:
            raise InputError(f"There is no file {quoted(path, 300)}.") from None
        raise unknown("file or preset", path, preset_paths()) from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _as_arrow(data: Any) -> Any:
    import pyarrow as pa

    try:
        if hasattr(data, "to_frame"):
            data = data.to_frame(data.name or "price")
        is_table = isinstance(data, dict) or hasattr(data, "columns")
        return pa.table(data if is_table else {"price": np.asarray(data, float)})
    except (ValueError, TypeError, pa.ArrowException):
        raise InputError(
            "A source is a path, a preset, a run, a row of numbers or a table."
        ) from None


def _run_of(source: Source, options: ReadOptions) -> "Run | None":
    """Simulated markets are looked for first, and load the rest of the library only if found."""
    if hasattr(source, "scenario"):
        return source  # type: ignore[no-any-return]
    if not isinstance(source, str | os.PathLike):
        return None
    path = os.fspath(source)
    is_scenario = path.lower().endswith(".toml") or (preset_path(path) and not Path(path).exists())
    if not is_scenario and not os.path.isdir(path):  # noqa: PTH112
        return None
    from market_core.runs.running import open_run, run

    if is_scenario:
        given = {
            key: value for key in ("seed", "days") if (value := getattr(options, key)) is not None
        }
        return run(path, **(dict(options.settings or {}) | given))
    if options.seed is not None or options.days or options.settings:
        raise InputError("A stored run is read as it is: leave out --seed, --days and --set.")
    return open_run(path)


def _run_series(run: "Run", options: ReadOptions) -> PriceSeries:
    days, name = run.table("days"), run.scenario.name
    if not len(days["day"]):
        raise InputError("The run has no days yet.")
    notes = [
        f"{run.scenario.model.upper()} with {run.scenario['agents']:,} agents and seed {run.seed}"
    ]
    warnings = [f"the run stopped on day {run.days:,} of {run.scenario['days']:,}."] * (
        not run.complete
    )
    source = str(run.folder or name)
    return checked(
        PriceSeries(source, name, "price", days["price"], days["day"], {}, notes, warnings, run),
        options,
    )
