"""DSEM on its fast engine."""

import math
from itertools import pairwise

import numpy as np

from market_core.arrays import Array, Floats
from market_core.dsem import fast
from market_core.dsem.base import DsemBase
from market_core.dsem.book import MAX_BUCKETS, MAX_GROUPS, empty_book
from market_core.scenario.distributions import Distribution
from market_core.scenario.scenario import Scenario


class DsemMarket(DsemBase):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.book = empty_book(self.size)
        self._plan_book()

    def evidence(self, rows: Array | slice = slice(None)) -> Floats:
        drift = float(self.book.header["drift"][0])
        return self.column("evidence")[rows] + self.column("price_response")[rows] * drift

    def _set_evidence(self, evidence: Floats) -> None:
        super()._set_evidence(evidence)
        self._plan_book()

    def _plan_book(self) -> None:
        """Choose the groups and buckets. The kernel files the agents on its next step."""
        responses = self.settings["price_response"]
        bands = _response_bands(responses, self.size)
        shelves = self.book.shelves[:, : len(bands)]
        shelves["low_response"], shelves["high_response"] = zip(*bands, strict=True)
        header = self.book.header[0]
        header["groups"] = len(bands)
        header["buckets"] = np.clip(math.sqrt(self.size / len(bands)) / 2, 4, MAX_BUCKETS)
        header["key_scale"] = header["mean_key"] = math.log1p(self.settings["friction"].mean)
        header["steepest"] = max(-responses.low, responses.high)
        header["leeway"] = 3 / max(header["steepest"], 1.5)
        header["drift"], header["is_filed"] = 0.0, False

    def _run_kernel(self) -> None:
        fast.advance(self.floor, self.book, self._random, self._news_random)

    def _arrays(self) -> dict[str, Array]:
        arrays = super()._arrays() | self.book._asdict()
        del arrays["rates_so_far"]
        return arrays


def _response_bands(responses: Distribution, size: int) -> list[tuple[float, float]]:
    distinct = sorted(set(responses.values))
    if len(distinct) == 1 or (responses.is_list and len(distinct) <= MAX_GROUPS):
        return [(value, value) for value in distinct]
    count = int(np.clip(math.sqrt(size) / 12, 1, MAX_GROUPS))
    return list(pairwise(np.linspace(responses.low, responses.high, count + 1).tolist()))
