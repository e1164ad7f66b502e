"""The options of every command that reads a SOURCE."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from tui_market.cli.completion import presets_and_files
from tui_market.cli.options import Days, Seed, Settings

SOURCE = typer.Argument(
    metavar="SOURCE",
    help="The prices: a price file (CSV, spreadsheet, JSON or Parquet), a preset or scenario to "
    "simulate, a stored run's folder, or - for standard input.",
    autocompletion=presets_and_files,
)


def _text_option(metavar: str, about: str, *flags: str) -> Any:
    return Annotated[str | None, typer.Option(*flags, metavar=metavar, help=about)]


def _flag_option(flag: str, about: str) -> Any:
    return Annotated[bool, typer.Option(flag, help=about)]


_OPTIONS: dict[str, Any] = {
    "column": _text_option("NAME", "The column or ticker to read."),
    "start": _text_option("DATE", "The first date to use: 1987-10-19, 1987-10 or 1987.", "--from"),
    "end": _text_option("DATE", "The last date to use.", "--to"),
    "price_column": _text_option("NAME", "The column of prices, if --column names a ticker."),
    "date_column": _text_option("NAME", "The column of dates (a name or number), or none."),
    "time_column": _text_option("NAME", "The column of times of day, or none."),
    "ticker_column": _text_option("NAME", "The column of tickers, or none."),
    "date_order": _text_option("dmy|mdy|ymd", "The order of day, month and year in 01/02/03."),
    "date_format": _text_option(
        "FORMAT",
        "How dates are written: a pattern such as %d.%m.%Y, or s, ms, us, ns, serial, digits or "
        "year.",
    ),
    "decimal": _text_option(".|,", "The decimal mark."),
    "separator": _text_option(
        "CHAR", "What separates the fields: a character, tab, space or none."
    ),
    "encoding": _text_option("NAME", "The text's encoding, such as utf-8 or cp1250."),
    "header_rows": Annotated[
        int | None, typer.Option(metavar="N", help="How many lines stand above the data.")
    ],
    "sheet": _text_option("NAME", "The sheet of a workbook, or the table of a text file."),
    "missing": _text_option("MARK", "A value that stands for no price, such as -999."),
    "duplicates": _text_option("first|last", "Which price to keep when a date has two."),
    "skip_nonpositive": _flag_option("--skip-nonpositive", "Leave out prices at or below zero."),
    "newest_first": _flag_option(
        "--newest-first", "Take undated rows to run from newest to oldest."
    ),
    "dividends": _flag_option(
        "--dividends", "Reinvest the file's dividends (for unadjusted prices)."
    ),
    "seed": Seed,
    "days": Days,
    "settings": Settings,
}


def reads_a_source(command: Callable[..., None]) -> Callable[..., None]:
    """Add the reading options to a command, which gets their values in the dict `reading`.

    Typer takes a command's flags from its signature. So the wrapper's signature is the command's
    own, with `reading` replaced by one parameter for each of `_OPTIONS` that the command lacks.
    """
    parameters = inspect.signature(command).parameters
    options = {name: kind for name, kind in _OPTIONS.items() if name not in parameters}

    @functools.wraps(command)
    def with_reading(**arguments: Any) -> None:
        from market_core.scenario.files import parse_assignments

        given = {name: arguments.pop(name, None) for name in options}
        given["settings"] = parse_assignments(given["settings"] or []) or None
        reading = {name: value for name, value in given.items() if value is not None}
        command(**arguments, reading=reading)

    own = [each for each in parameters.values() if each.name != "reading"]
    shared = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=False if kind.__origin__ is bool else None,
            annotation=kind,
        )
        for name, kind in options.items()
    ]
    with_reading.__annotations__ = {each.name: each.annotation for each in (*own, *shared)}
    with_reading.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
    return with_reading
