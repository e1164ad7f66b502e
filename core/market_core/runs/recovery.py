"""Bringing a market to where a stored run stopped. It checks everything, and writes nothing."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from market_core.base.arrays import Floats, row_count
from market_core.base.errors import InputError
from market_core.base.results import Progress
from market_core.models.market import Batch, Market, same_prices
from market_core.runs.folder import CHECKPOINT, Manifest, RunFolder
from market_core.scenario.scenario import Scenario


def run_identity(scenario: Scenario) -> dict[str, Any]:
    """The settings that decide a run's prices. A checkpoint is matched to its run by them."""
    return {
        key: value
        for key, value in scenario.without_orders().items()
        if key not in {"days", *scenario.keys_without_effect}
    }


def check_tables(folder: RunFolder) -> dict[str, float]:
    """Read every growing table through, to find damage. Return the last price in each."""
    last_prices = {}
    for name in folder.manifest.extents:
        for chunk in folder.chunks(name):
            if row_count(chunk):
                last_prices[name] = float(chunk["price"][-1])
    return last_prices


def recover(folder: RunFolder, market: Market, progress: Progress | None) -> None:
    """Bring a new market to where the run stopped: by its checkpoint, or else from day 0."""
    if (folder.path / CHECKPOINT).exists():
        _restore(folder, market)
    elif folder.manifest.extents:
        check_tables(folder)
        _replay(folder, market, progress)
    if market.scenario["days"] < market.first_unbegun_day:
        raise too_few_days_error(market.first_unbegun_day)


def too_few_days_error(least_days: int) -> InputError:
    return InputError(f"days must be at least {least_days:,}, where this run has got to.")


def _restore(folder: RunFolder, market: Market) -> None:
    """Load the checkpoint into the market, and check that it agrees with the stored tables."""
    path, manifest = folder.path / CHECKPOINT, folder.manifest
    last_prices = check_tables(folder)
    way_out = "Delete it, and resuming simulates the stored days again before it goes on."
    try:
        with path.open("rb") as file, np.load(file) as archive:
            saved = dict(archive)
        extents, seconds = json.loads(str(saved["progress"]))
        is_ours = _checkpoint_matches(market.scenario, saved)
        if is_ours:
            market.restore(saved)
    except Exception:  # zipfile and numpy raise a dozen kinds for a flipped bit
        raise InputError(f"{path} is damaged. {way_out}") from None
    reached = (market.day, market.counts.get("trades", 0))
    stored = (manifest.days_done, manifest.counts.get("trades", 0))
    if is_ours and not manifest.complete and (reached > stored or not manifest.extents):
        # A kill came between writing the checkpoint and run.json.
        later = {"days_done": market.day, "counts": market.counts, "seconds": seconds}
        try:
            folder.manifest = Manifest.model_validate(dict(manifest) | later | {"extents": extents})
            last_prices, stored = check_tables(folder), reached
        except ValueError:
            is_ours = False
    if not (is_ours and reached == stored and _price_agrees(market, last_prices)):
        raise InputError(f"{path} is not this run's, or not from where it stopped. {way_out}")


def _price_agrees(market: Market, last_prices: dict[str, float]) -> bool:
    """Whether a restored market's price is the last one in its tables, if they can show it."""
    if market.mid_day and not market.has_trades:
        return True  # the price has moved since the last close, and no table lists the moves
    last_price = last_prices.get("trades" if market.has_trades else "days", market.price)
    return same_prices(market.price, last_price)


def _checkpoint_matches(scenario: Scenario, saved: dict[str, Any]) -> bool:
    """Whether a checkpoint was saved by a run of this scenario.

    The first release's checkpoints do not say, and are known by their price alone.
    """
    if "identity" not in saved:
        return True
    theirs, ours = json.loads(str(saved["identity"])), run_identity(scenario)
    return all(ours.get(key) == value for key, value in theirs.items())


def _replay(folder: RunFolder, market: Market, progress: Progress | None) -> None:
    """Simulate the stored days again, and check that every price comes out as stored."""
    stored = {name: _StoredPrices(folder, name) for name in folder.manifest.extents}
    for batch in _batches_until_stop(folder.manifest, market):
        for name, prices in stored.items():
            ours = getattr(batch, name)["price"]
            if not same_prices(ours, prices.take(len(ours))):
                raise InputError(
                    f"{folder.path} has no checkpoint, and simulating it again differs from its "
                    f"stored days before day {market.day + 1:,}, as it can on another processor "
                    "or after a model's code has changed. It is unchanged, and still opens. Go on "
                    "with it where it was made."
                )
        if progress:
            progress(market.time, market.scenario["days"])


def _batches_until_stop(manifest: Manifest, market: Market) -> Iterator[Batch]:
    """Advance the market to the very trade at which the stored run stopped."""
    yield from market.batches(manifest.days_done)
    # It may have stopped in the middle of a day. No call makes more than one trade, but the
    # guest's order comes on top of the day's first call.
    while (left := manifest.counts.get("trades", 0) - market.counts.get("trades", 0)) > 0:
        yield market.advance(calls=left if market.mid_day else 1)


class _StoredPrices:
    """A stored table's prices, to be taken a few at a time."""

    def __init__(self, folder: RunFolder, name: str) -> None:
        self._chunks, self._ready = folder.chunks(name), np.empty(0)

    def take(self, count: int) -> Floats:
        while len(self._ready) < count and (chunk := next(self._chunks, None)):
            self._ready = np.append(self._ready, chunk["price"])
        taken, self._ready = self._ready[:count], self._ready[count:]
        return taken
