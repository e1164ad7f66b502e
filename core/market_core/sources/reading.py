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
from market_core.base.option_names import option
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
    """Read one series of prices from a file, a table, a run or a simulated market.

    A file's layout, dates and numbers are worked out for you, so most files need no options. If
    something is in doubt, the error says which option settles it. Wherever an option takes a
    column, it takes its name or its number, counted from 1.

    Args:
        source: The path of a price file (text such as CSV, JSON, a spreadsheet or Parquet), or "-"
            for standard input; a sequence of numbers, a dict of columns, or a pandas Series or
            DataFrame; a `Run` or its folder; or a preset or scenario, which is simulated now.
        **options: Any of the keywords below. Other functions that read a source take them too.

    Choosing the prices:
        column: The column or ticker to read, if the source holds several.
        start: The first date to use, such as "1987-10-19", "1987-10" or 1987. For data without
            dates, it is the number of a row or of a simulated day.
        end: The last date to use. It is included, so 1987 takes in all of that year.
        kind: What the values are: "prices" (the default), "returns", or "levels" (values that may
            be zero or negative, such as interest rates, whose steps are their differences).
        dividends: Whether to reinvest the file's dividends. Use it for unadjusted prices only.

    If the source is a preset or a scenario:
        seed: A whole number that fixes the random numbers, to get the same prices again.
        days: How many days to simulate.
        settings: Changes to the scenario, such as `{"agents": 500}`.
        simulation_progress: A `market_core.sources.options.SimulationProgress`, with which a
            program can show how far the simulation has come.

    If a file is refused or misread:
        sheet: The sheet of a workbook, or the number of a table in a text file that has several.
        price_column: The column of prices, if `column` names a ticker.
        ticker_column: The column of tickers, or "none".
        date_column: The column of dates, or "none".
        time_column: The column of times of day, or "none".
        date_order: The order of day, month and year in 01/02/03: "dmy", "mdy" or "ymd".
        date_format: How dates are written: a pattern such as "%d.%m.%Y"; "s", "ms", "us" or "ns"
            for time since 1970; "serial" for a spreadsheet's count of days; "digits" for
            20240131; or "year".
        newest_first: Whether rows without dates run from the newest to the oldest.
        decimal: The decimal mark, "." or ",".
        separator: What separates the fields: one character, "tab", "space" or "none".
        encoding: The text's encoding, such as "utf-8" or "cp1250".
        header_rows: How many lines stand above the data.
        missing: A value that stands for no price, such as -999.
        duplicates: Which price to keep when a date has two: the "first" or the "last".
        skip_nonpositive: Whether to leave out prices at or below zero, which are otherwise refused.

    Returns:
        The series, oldest first. `values` and `times` are arrays, and `steps` holds the log returns
        of prices. `skipped`, `notes` and `warnings` record how it was read, and `summary()` puts
        them in words. It also has `plot()` and `to_pandas()`, and is itself a source.

    Examples:
        >>> from pathlib import Path
        >>> from market_core import read_prices
        >>> text = "Date;Close\\n29.01.2024;99,5\\n30.01.2024;101,2\\n31.01.2024;100,8"
        >>> _ = Path("acme.csv").write_text(text)
        >>> read_prices("acme.csv")
        <SourceSeries: acme, 3 prices from 2024-01-29 to 2024-01-31>
        >>> read_prices("acme.csv", start="2024-01-30").values.tolist()
        [101.2, 100.8]
    """
    return read_series(source, SourceOptions.of(options))


def read_series(source: Source, options: SourceOptions) -> SourceSeries:
    """Read the one series that the source holds or the options pick. Refuse if there are more."""
    with _naming_source_in_errors(source):
        offers = _offers(source, options, [options.column] if options.column else [])
        if len(offers) > 1:
            assets = list(dict.fromkeys(offer.asset or offer.column for offer in offers))
            if len(assets) > 1:
                raise InputError(
                    f"It holds {len(assets):,} series. "
                    f"Use {option('column')} to pick one: {listed(assets)}."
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
        f"Several columns could be the price: {columns}. Use {option('price_column')} to pick "
        "one, by name or number."
    )


def _scenario_options() -> str:
    return f"{option('seed')}, {option('days')} and {option('settings')}"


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
        raise InputError(f"{_scenario_options()} apply only to a preset or a scenario.")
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
        raise InputError(
            f"{_scenario_options()} do not apply to a stored run, which is read as it is."
        )
    return source if is_run else open_run(source)
