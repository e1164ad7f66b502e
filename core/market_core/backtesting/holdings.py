"""The assets of a backtest: reading them, and allowing for their splits."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from market_core.backtesting import accounts
from market_core.backtesting.actions import Action
from market_core.base.arrays import Array
from market_core.base.errors import InputError
from market_core.base.option_names import option
from market_core.prices.jumps import jump_warnings
from market_core.prices.series import PriceSeries
from market_core.sources.options import SourceOptions
from market_core.sources.reading import Source, read_assets


def gather_assets(sources: Sequence[Source], options: SourceOptions) -> list[PriceSeries]:
    """Read every asset from the sources, and give each a name of its own."""
    if not sources:
        raise InputError("Give at least one source of prices.")
    names = [name.strip() for name in (options.column or "").split(",") if name.strip()]
    assets = [series for source in sources for series in read_assets(source, options, names)]
    # Files that each call their column by one name are known by the file's name instead.
    uses = Counter(each.name for each in assets)
    assets = [
        replace(each, name=Path(each.source).stem) if uses[each.name] > 1 else each
        for each in assets
    ]
    for name, count in Counter(each.name for each in assets).items():
        if count > 1 or name.casefold() == "cash":
            clash = "Two assets are" if count > 1 else "An asset is"
            raise InputError(
                f"{clash} called {name}. Rename one, or pick some with {option('column', 'A,B')}."
            )
    return assets


def first_holdings(assets: Sequence[PriceSeries], actions: Sequence[Action]) -> list[str]:
    """Name the assets to buy on the first day.

    That is all of them, except a buyer in a takeover whose prices begin later than the others'.
    """
    opening = min(each.times[0] for each in assets)
    buyers = {each.into for each in actions if each.kind == "takeover"}
    return [each.name for each in assets if each.name not in buyers or each.times[0] == opening]


def split_adjusted(series: PriceSeries, actions: Sequence[Action]) -> PriceSeries:
    """Adjust prices for splits, so that they follow the worth of one original share.

    Warnings about jumps are worked out again, since a split explains some of them.
    """
    splits = [each for each in actions if (each.kind, each.asset) == ("split", series.name)]
    if not splits:
        return series
    values, outdated = series.values.copy(), jump_warnings(series)
    for split in splits:
        values[series.times >= split.date] *= split.ratio
    series = replace(series, values=values)
    kept = [warning for warning in series.warnings if warning not in outdated]
    fresh = [f"with {option('actions')} applied, {warning}" for warning in jump_warnings(series)]
    return replace(series, warnings=kept + fresh)


def action_rows(actions: Sequence[Action], names: list[str], times: Array) -> Array:
    """Encode actions for the trading loop. Each acts on the first date that is not before it."""
    kinds = {"split": accounts.SPLIT, "takeover": accounts.TAKEOVER}
    places = {name: index for index, name in enumerate(names)} | {"cash": accounts.CASH}
    rows = [
        (
            np.searchsorted(times, each.date),
            kinds[each.kind],
            places[each.asset],
            places[each.into],
            each.ratio,
        )
        for each in actions
    ]
    return np.array(rows, accounts.ACTION)
