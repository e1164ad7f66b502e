"""Where futures come from: fresh runs of simulated markets, or resamplings of price files."""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from market_core.backtesting.calendar import common_year
from market_core.backtesting.future_results import Assumptions
from market_core.backtesting.growth import Growth
from market_core.backtesting.holdings import gather_assets
from market_core.backtesting.resampling import Resampling
from market_core.base.arrays import Array, Floats
from market_core.base.errors import InputError
from market_core.base.option_names import option
from market_core.base.seeds import stream
from market_core.prices.series import TRADING_DAYS, PriceSeries
from market_core.runs.tasks import Task, days_of
from market_core.scenario.files import names_a_scenario
from market_core.scenario.parameters import COMMON, Parameter
from market_core.scenario.scenario import Scenario, fresh_seed
from market_core.sources.options import SourceOptions
from market_core.sources.reading import Source

if TYPE_CHECKING:
    from market_core.runs.running import Run

_REPLICATES = Parameter("replicates", None, "", "whole", 1, 1_000_000)
_DAYS = Parameter("days", None, "", "whole", 2, 10_000_000)
_SEED = next(each for each in COMMON if each.name == "seed")
_MAX_PRICES = 50_000_000
_ROWS_PER_BATCH = 30_000
_FEWEST_BATCHES = 8


class FreshRuns(NamedTuple):
    """Simulated markets, each with the columns of its days that are assets."""

    markets: list[tuple[Task, list[str]]]

    @property
    def seeds_needed(self) -> int:
        return len(self.markets)

    def prices(self, seeds: list[int], rows: int) -> Floats:
        """Run one future. Each market has a seed of its own, so they are independent."""
        closes = []
        for (market, columns), seed in zip(self.markets, seeds, strict=True):
            days = days_of(market._replace(scenario=market.scenario | {"seed": seed, "days": rows}))
            closes += [days[column] for column in columns]
        return np.column_stack(closes)


class Draw(NamedTuple):
    """The random numbers that make one future."""

    seeds: list[int]
    surprise: float
    """How far its yearly log growth lies from the assumed one."""


class FutureSource(NamedTuple):
    """All that a worker needs to turn a `Draw` into prices."""

    maker: FreshRuns | Resampling
    rows: int
    rows_a_year: int
    spacing: str
    growth: Growth
    seed: int

    def batches(self, count: int) -> list[list[Draw]]:
        """Draw that many futures, in batches that are each worth sending to a worker."""
        count = _REPLICATES.parse(count)
        seeds = stream(self.seed, "futures").integers(2**48, size=(count, self.maker.seeds_needed))
        years = (self.rows - 1) / self.rows_a_year
        surprises = self.growth.surprises(self.seed, count, years)
        draws = list(map(Draw, seeds.tolist(), surprises.tolist()))
        size = max(min(_ROWS_PER_BATCH // self.rows, count // _FEWEST_BATCHES), 1)
        return [draws[first : first + size] for first in range(0, count, size)]

    def prices(self, draw: Draw) -> Floats:
        """One future's prices, by row and asset."""
        own = self.maker.prices(draw.seeds, self.rows)
        grown = [self.growth.applied(each, self.rows_a_year, draw.surprise) for each in own.T]
        return np.column_stack(grown)

    def assumptions(self) -> Assumptions:
        past = self.maker if isinstance(self.maker, Resampling) else None
        growth = self.growth.rate
        if past and growth is None:
            with np.errstate(over="ignore"):
                growth = float(np.expm1(np.nanmean(past.returns) * self.rows_a_year))
        return Assumptions(
            method="resampled" if past else "simulated",
            rows=self.rows,
            spacing=self.spacing,
            days_a_year=self.rows_a_year,
            block_rows=past.block_rows if past else None,
            markets=0 if past else self.maker.seeds_needed,
            growth=growth or 0,
            keeps_past_growth=past is not None and self.growth.rate is None,
            growth_error=self.growth.error,
            seed=self.seed,
        )


def read_for_futures(
    sources: Sequence[Source], options: SourceOptions, has_futures: bool
) -> list[PriceSeries]:
    """Read the assets. With no scenario among them, --seed and --days are the futures' alone."""
    scenarios = [_is_scenario(each) for each in sources]
    if has_futures and not any(scenarios):
        options = replace(options, seed=None, days=None)
    elif not all(scenarios) and (options.seed, options.days) != (None, None):
        way_out = (
            "Give only files, or only scenarios"
            if any(scenarios)
            else f"Add {option('replicates')}"
        )
        raise InputError(
            f"{option('seed')} and {option('days')} apply only to a preset, a scenario, or the "
            f"futures of prices. {way_out}, or leave them out."
        )
    return gather_assets(sources, options)


def _is_scenario(source: Source) -> bool:
    if isinstance(source, str | os.PathLike):
        return names_a_scenario(os.fspath(source))
    return isinstance(source, Scenario)


def with_growth(
    assets: Sequence[PriceSeries], growth: Growth, has_futures: bool
) -> list[PriceSeries]:
    """Add the growth to simulated prices. Real prices stay as they were."""
    if not growth.rate:
        return list(assets)
    real = [each.name for each in assets if not getattr(each, "run", None)]
    if real and not has_futures:
        raise InputError(
            f"{real[0]} is not simulated, so {option('growth')} can change only its futures. "
            f"Add {option('replicates')}, or leave out {option('growth')}."
        )
    if real:
        return list(assets)
    year = common_year(assets)
    return [replace(each, values=growth.applied(each.values, year)) for each in assets]


def runs_of(assets: Sequence[PriceSeries]) -> list[tuple["Run", list[str]]]:
    """Return each simulated run behind the assets, with the columns that are taken from it."""
    found: list[tuple[Run, list[str]]] = []
    for each in assets:
        if run := getattr(each, "run", None):
            if not found or found[-1][0] is not run:
                found.append((run, []))
            found[-1][1].append(each.column)
    return found


def future_source(
    assets: Sequence[PriceSeries],
    times: Array,
    prices: Floats,
    actions: Array,
    growth: Growth,
    options: SourceOptions,
) -> FutureSource:
    """Choose how to make futures of the assets, whose aligned `times` and `prices` are given."""
    runs = runs_of(assets)
    days = None if options.days is None else _DAYS.parse(options.days)
    seed = None if options.seed is None else _SEED.parse(options.seed)
    if runs:
        if real := [each.name for each in assets if not getattr(each, "run", None)]:
            raise InputError(
                f"{real[0]} is a price file and {runs[0][0].scenario.name} is simulated, so "
                "nothing says how their futures move together. Give only files, or only scenarios."
            )
        # A scenario was simulated for --days already, and --from or --to may have cut it since.
        rows = days if days and days != runs[0][0].days else len(prices)
        markets = [(Task.of(run.scenario.replace(days=rows)), columns) for run, columns in runs]
        seed = runs[0][0].seed if seed is None else seed
        return FutureSource(FreshRuns(markets), rows, common_year(assets), "daily", growth, seed)

    resampling = Resampling.of(prices, actions)
    if growth.rate is not None:
        resampling = resampling.without_growth()
    history = replace(assets[0], times=times)
    is_known = math.isfinite(history.rows_a_year)
    year = max(round(history.rows_a_year), 1) if is_known else TRADING_DAYS
    spacing = history.spacing if is_known else "daily"
    rows = days or len(prices)
    if days and spacing != "daily":
        rows = max(round(days / TRADING_DAYS * year), 1) + 1
    _require_computable(resampling, rows)
    seed = fresh_seed() if seed is None else seed
    return FutureSource(resampling, rows, year, spacing, growth, seed)


def _require_computable(resampling: Resampling, rows: int) -> None:
    """Refuse futures that would not fit in memory, or whose prices would not fit in a float."""
    returns = resampling.returns
    reach = np.abs(returns.mean(axis=0)) * rows + 6 * returns.std(axis=0) * math.sqrt(rows)
    if rows * returns.shape[1] > _MAX_PRICES or np.nanmax(reach) > 200:
        raise InputError(
            f"Futures of {rows:,} rows of these prices are too long to compute. Give fewer "
            f"{option('days')}."
        )


def shared_seed_warnings(assets: Sequence[PriceSeries], prices: Floats) -> Iterator[str]:
    """Say so if separate markets had one seed, since that can make them move together."""
    simulated = [
        (index, run) for index, each in enumerate(assets) if (run := getattr(each, "run", None))
    ]
    for (first, one), (second, other) in combinations(simulated, 2):
        if one is not other and one.seed == other.seed:
            returns = np.diff(np.log(prices[:, [first, second]]), axis=0)
            is_known = len(returns) > 2 and (returns.std(axis=0) > 0).all()
            figure = f" (a correlation of {np.corrcoef(returns.T)[0, 1]:.2f})" if is_known else ""
            yield (
                f"{assets[first].name} and {assets[second].name} share seed {one.seed}, so they "
                f"draw the same random numbers and news{figure}. Leave out {option('seed')} for "
                f"independent markets. In the futures of {option('replicates')}, each market has "
                "news of its own."
            )
            return
