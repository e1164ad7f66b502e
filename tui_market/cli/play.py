"""`tui-market play`: trade for a round, and see whether it was skill or luck."""

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from market_core.base.errors import InputError
from market_core.scenario.presets import DEFAULT_PRESET
from tui_market.cli.completion import presets_and_files
from tui_market.cli.options import NoBraille
from tui_market.cli.reading import reads_a_source

if TYPE_CHECKING:
    from tui_market.live.play.dealing import Dealer

_MOST_DAYS = 10_000


@reads_a_source
def play(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="The market to trade in: a preset's name, a scenario's TOML file, a price file "
            "or a stored run.",
            autocompletion=presets_and_files,
        ),
    ] = DEFAULT_PRESET,
    days: Annotated[int, typer.Option(metavar="N", help="How many days a round lasts.")] = 250,
    stake: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="Your money, as a multiple of an average trader's. The default is 0.0001.",
        ),
    ] = None,
    no_braille: NoBraille = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Trade by hand, and see whether you can beat buy-and-hold.

    While the days pass, press ↑ to put all your money in the stock, and ↓ to sell it all. At the
    end you learn whether your result looks like skill or luck.

    A preset or a scenario is simulated afresh. From a price file or a stored run you get a random
    stretch, whose dates are revealed at the end.
    """
    from market_core.scenario.files import load_scenario, names_a_scenario
    from market_core.scenario.parameters import SEED
    from market_core.scenario.scenario import fresh_seed
    from tui_market.live.play.dealing import ScenarioDealer

    if not 1 <= days <= _MOST_DAYS:
        raise InputError(f"--days must be from 1 to {_MOST_DAYS:,}; got {days:,}.")
    if source == "-":
        raise InputError("A round reads keys from standard input. Save the prices to a file.")
    options = {key: value for key, value in reading.items() if value is not False}
    settings, seed = options.pop("settings", {}), options.pop("seed", None)
    dealer: Dealer
    if names_a_scenario(source):
        if options:
            raise InputError("The flags for reading apply only to a price file.")
        if "days" in settings:
            raise InputError("Give the length of a round with --days.")
        scenario = load_scenario(source, **settings)
        seed = scenario["seed"] if seed is None else seed
        dealer = ScenarioDealer(scenario, days, settings.get("stake") if stake is None else stake)
    else:
        if settings or stake is not None:
            raise InputError(f"{source} plays as it was: leave out --set and --stake.")
        dealer = _history_dealer(source, days, options)
    seed = fresh_seed() if seed is None else SEED.parse(seed)
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout and sys.stdout.isatty()):
        raise InputError(
            "A round needs a terminal. Without one, let a strategy trade: "
            "tui-market run index --strategy FILE.py"
        )

    from tui_market.live.play.app import launch_rounds

    launch_rounds(dealer, seed, no_braille)


def _history_dealer(source: str, days: int, options: dict[str, Any]) -> "Dealer":
    """Read a price file or a stored run, to deal stretches of it."""
    from market_core.sources.options import PricesOnly
    from market_core.sources.reading import read_series
    from tui_market.live.play.dealing import HistoryDealer

    series = read_series(source, PricesOnly.of(options))
    is_daily = bool(series.run) or series.spacing == "daily"
    dealer = HistoryDealer(series.name, series.values, series.label, days, is_daily)
    if series.warnings:  # they name dates, so they are not shown
        dealer.notes.append("The prices have warnings, which tui-market analyze lists.")
    return dealer
