"""Reading a source: a price file, standard input, a run, a scenario, or data in memory."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from market_core.base.arguments import public
from market_core.base.conversions import as_path
from market_core.base.errors import InputError, listed, require_choice, unknown
from market_core.prices.checks import checked, with_data_warnings
from market_core.prices.extraction import Offer
from market_core.prices.reading import file_offers, table_offers
from market_core.prices.series import PriceSeries
from market_core.scenario.declaration import Model
from market_core.scenario.files import load_scenario, names_a_scenario
from market_core.scenario.presets import preset_paths
from market_core.scenario.register import refuse_python_file
from market_core.scenario.scenario import Scenario
from market_core.sources.memory import as_arrow
from market_core.sources.options import SimulationProgress, SourceOptions
from market_core.sources.series import SourceSeries, closing_prices, source_series

if TYPE_CHECKING:
    from market_core.runs.running import Run


def _as_source(given: Any) -> Any:
    """A path, a preset, a run, a row of numbers or a table."""
    if isinstance(given, Mapping) and isinstance(given.get("model"), str):
        return Scenario.from_dict(given)
    if isinstance(given, Model):
        return load_scenario(given)
    if hasattr(type(given), "read"):
        raise InputError("A source cannot be an open file. Give its path.")
    return as_path(given) if isinstance(given, str | bytes | os.PathLike) else given


Source: TypeAlias = Annotated[Any, _as_source]
"""A path, "-", a scenario, a `Run`, a `PriceSeries`, a sequence of numbers, or a table."""


@public
def read_prices(source: Source, /, **options: Any) -> SourceSeries:
    """Read one series from a source. The options are those of the command line, as keywords."""
    return read_series(source, SourceOptions.of(options))


def read_series(source: Source, options: SourceOptions) -> SourceSeries:
    """Read the one series that the source holds or the options pick. Refuse if there are more."""
    with _naming_source_in_errors(source):
        offers = _offers(source, options, [options.column] if options.column else [])
        if len(offers) > 1:
            assets = list(dict.fromkeys(offer.asset or offer.column for offer in offers))
            if len(assets) > 1:
                raise InputError(
                    f"It holds {len(assets):,} series. Pick one with --column: {listed(assets)}."
                )
            raise _several_columns_error(offers)
        return replace(source_series(offers[0].read()), kind=options.kind)


def read_assets(
    source: Source, options: SourceOptions, names: Sequence[str] = ()
) -> list[PriceSeries]:
    """Every series that a source holds, or those named."""
    with _naming_source_in_errors(source):
        offers = _offers(source, options, names, every=True)
        if len({offer.asset for offer in offers}) < len(offers):
            raise _several_columns_error(offers)
        return [source_series(offer.read()) for offer in offers]


def _several_columns_error(offers: list[Offer]) -> InputError:
    columns = listed(offer.column for offer in offers)
    return InputError(
        f"Several columns could be the price: {columns}. Pick one with --price-column, by name or "
        "number."
    )


@contextmanager
def _naming_source_in_errors(source: Source) -> Iterator[None]:
    """Put the source's name in front of any `InputError` that does not begin with it."""
    try:
        yield
    except InputError as error:
        name = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
        is_named_already = len(name) > 1 and name in str(error)[: len(name) + 30]
        if not name or is_named_already:
            raise
        raise InputError(f"{'Standard input' if name == '-' else name}: {error}") from None


def _offers(
    source: Source, options: SourceOptions, names: Sequence[str], *, every: bool = False
) -> list[Offer]:
    """The series that a source could give, not yet read: those in `names`, if there are any."""
    if isinstance(source, PriceSeries):
        if options.dividends and not getattr(source, "run", None):
            raise InputError("This series was read already. Give dividends=True to read_prices.")
        return [Offer(source.name, source.column, partial(_checked_again, source, options))]
    if run := _run_of(source, options):
        return _run_offers(run, options, names, every=every)
    if options.changes:
        raise InputError("--seed, --days and --set apply only to a preset or a scenario.")
    if not isinstance(source, str | os.PathLike):
        return table_offers(as_arrow(source), options, names)
    path = os.fspath(source)
    refuse_python_file(path)
    is_bare_name = path != "-" and not Path(path).suffix and len(Path(path).parts) == 1
    if is_bare_name and not os.path.exists(path):  # noqa: PTH110 (pathlib raises on a long name)
        raise unknown("file or preset", path, preset_paths())
    return file_offers(path, options, names)


def _run_offers(
    run: "Run", options: SourceOptions, names: Sequence[str], *, every: bool
) -> list[Offer]:
    """A run's series. Several stocks give their index or, with `every`, one series each."""
    title = run.scenario.name
    stocks = run.scenario.declaration.stocks(run.scenario.settings)
    for name in names:
        require_choice("column", name, ["price", title, *stocks])
    if names:
        columns = [name if name in stocks else "price" for name in names]
    elif every and stocks:
        columns = list(stocks)
    else:
        columns = ["price"]

    def read(column: str) -> SourceSeries:
        return checked(closing_prices(run, column), options)

    return [
        Offer(title if column == "price" else column, column, partial(read, column))
        for column in dict.fromkeys(columns)
    ]


def _checked_again(given: PriceSeries, options: SourceOptions) -> SourceSeries:
    """Apply the options to a series that was read before, and work out its warnings anew."""
    series = checked(replace(source_series(given), warnings=[]), options)
    return series if series.run else with_data_warnings(series, options)


def _run_of(source: Source, options: SourceOptions) -> "Run | None":
    """The run that a source stands for, simulated now if it is a scenario. None for other data.

    The simulator is imported only when it is needed, so that reading a price file stays quick.
    """
    is_run = isinstance(getattr(source, "scenario", None), Scenario) and hasattr(source, "table")
    is_path = isinstance(source, str | os.PathLike)
    is_scenario = names_a_scenario(os.fspath(source)) if is_path else isinstance(source, Scenario)
    if not (is_run or is_scenario or (is_path and os.path.isdir(source))):  # noqa: PTH112
        return None
    from market_core.runs.running import open_run, run

    if is_scenario:
        scenario = load_scenario(source, **options.changes)
        display = options.simulation_progress or SimulationProgress()
        with display.during(scenario) as progress:
            return run(scenario, progress=progress)
    if options.changes:
        raise InputError("A stored run is read as it is: leave out --seed, --days and --set.")
    return source if is_run else open_run(source)
