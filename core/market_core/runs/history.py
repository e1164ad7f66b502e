"""A run's past in bounded memory: recent days in full, older ones ever more coarsely."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from market_core.base.arrays import Floats, Table, row_count, stacked
from market_core.models.market import Batch

_ROWS_MERGED = 16
"""How many rows of one level make a row of the next."""
_TICKS_KEPT = 32_768


def _no_rows(*names: str) -> Table:
    return {name: np.empty(0) for name in names}


def _no_days() -> Table:
    return _no_rows("day", "low", "high", "price", "volume", "news", "crowd", "fear", "guest")


@dataclass(frozen=True)
class History:
    """The days of a run so far, at several levels of detail, and its latest trades (`ticks`).

    A row of level k covers 16^k days. It holds the last `day`, the `low`, `high` and last `price`,
    the mean daily `volume` and the sum of all `news` so far. Three more are NaN where they do not
    apply: the agents' mean of the model's control parameter (`crowd`), the factor by which `fear`
    magnifies news, and the wealth of the `guest`. A market of several stocks adds each one's last
    price.

    It is immutable, so that snapshots and checkpoints share it instead of copying.
    """

    rows_kept: int = 8192
    levels: tuple[Table, ...] = field(default_factory=lambda: (_no_days(),))
    ticks: Table = field(default_factory=lambda: _no_rows("time", "price"))

    @property
    def recent(self) -> Table:
        """The latest days, one row each."""
        return self.levels[0]

    @property
    def days(self) -> int:
        """How many days have closed."""
        return int(self.recent["day"][-1]) + 1 if row_count(self.recent) else 0

    def returns(self, by_tick: bool = False) -> Floats:
        """Log returns of the recent days, or from trade to trade."""
        return np.diff(np.log((self.ticks if by_tick else self.recent)["price"]))

    def extended(self, batch: Batch) -> History:
        """A new history, with the batch's days and trades added."""
        ticks = self.ticks
        if row_count(batch.trades):
            latest = {name: batch.trades[name][-_TICKS_KEPT:] for name in ticks}
            start = max(row_count(ticks) + row_count(latest) - _TICKS_KEPT, 0)
            ticks = stacked([{name: column[start:] for name, column in ticks.items()}, latest])
        if not row_count(batch.days):
            return replace(self, ticks=ticks)
        new_rows = self._rows_for(batch.days)
        stocks = [name for name in batch.days if name.startswith("price_")]
        levels = list(self.levels) if self.days else []
        depth = 0
        while row_count(new_rows):
            if depth == len(levels):
                levels.append(_no_days() | _no_rows(*stocks))
            rows = stacked([levels[depth], new_rows])
            levels[depth] = _last_rows(rows, self._capacity(depth))
            depth += 1
            new_rows = _coarsened(rows, row_count(new_rows), _ROWS_MERGED**depth)
        return replace(self, levels=tuple(levels), ticks=ticks)

    def _rows_for(self, days: Table) -> Table:
        """A batch's days as rows of level 0, with defaults for the columns that a model lacks."""
        price = days["price"]
        news_before = self.recent["news"][-1] if self.days else 0.0
        daily_news = days.get("news", np.zeros(len(price)))
        total_news = np.cumsum(np.append(news_before, daily_news))[1:]
        unknown = np.full(len(price), np.nan)
        defaults = {"volume": np.zeros(len(price)), "crowd": unknown, "fear": unknown}
        has_guest = "guest_cash" in days
        defaults["guest"] = (
            days["guest_cash"] + days["guest_shares"] * price if has_guest else unknown
        )
        return defaults | days | {"low": price, "high": price, "news": total_news}

    def between(self, first_day: float, last_day: float) -> Table:
        """The rows that cover those days, each from the finest level that still has it."""
        pieces, covered_from = [], np.inf
        for depth, level in enumerate(self.levels):
            day = level["day"]
            start = max(np.searchsorted(day, first_day) - 1, 0)
            end = min(np.searchsorted(day, last_day, "right"), np.searchsorted(day, covered_from))
            pieces.append({name: column[start:end] for name, column in level.items()})
            if not len(day) or day[0] <= first_day or len(day) < self._capacity(depth):
                break
            covered_from = day[0]
        return stacked(pieces[::-1])

    def whole(self) -> Table:
        return self.between(0, self.days)

    def _capacity(self, depth: int) -> int:
        """How many rows a level keeps. Coarse levels are only charted, so they keep fewer."""
        return self.rows_kept // 4 if depth else self.rows_kept


def _last_rows(table: Table, count: int) -> Table:
    """A copy of the last rows. Views would keep old blocks alive, and fragment the heap."""
    return {name: column[-count:].copy() for name, column in table.items()}


def _coarsened(rows: Table, new_count: int, span: int) -> Table:
    """Rows for the next level: one for each `span` days that the last `new_count` complete."""
    first_new = row_count(rows) - new_count
    ends = first_new + np.flatnonzero((rows["day"][first_new:] + 1) % span == 0)
    members = ends[:, None] - np.arange(_ROWS_MERGED)
    return {name: rows[name][ends] for name in rows} | {
        "low": rows["low"][members].min(axis=1),
        "high": rows["high"][members].max(axis=1),
        "volume": rows["volume"][members].mean(axis=1),
    }
