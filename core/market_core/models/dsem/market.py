"""DSEM on its fast engines."""

import math
from itertools import pairwise

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.models.dsem import dense_engine, indexed_engine
from market_core.models.dsem.agent_index import MAX_BUCKETS, MAX_GROUPS, empty_index
from market_core.models.dsem.base_market import BaseDsemMarket
from market_core.scenario.distributions import Distribution
from market_core.scenario.scenario import Scenario

_MOST_DENSE_AGENTS = 512


class DsemMarket(BaseDsemMarket):
    """The book can run any market. A small one that herds or shifts is quicker on `dense.py`."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.agent_index = empty_index(self.size)
        self.crowd = dense_engine.empty_blocks(self.size if self.size <= _MOST_DENSE_AGENTS else 0)
        self._choose_engine()

    def evidence(self, rows: Array | slice = slice(None)) -> Floats:
        if self.crowd.header["is_filled"][0]:
            odds: Floats = self.crowd.blocks["odds"].ravel()[: self.size]
            return np.log(odds[rows])
        drift = float(self.agent_index.header["drift"][0])
        return self.column("evidence")[rows] + self.column("price_response")[rows] * drift

    def _set_evidence(self, evidence: Floats) -> None:
        super()._set_evidence(evidence)
        self._choose_engine()

    def _choose_engine(self) -> None:
        """Either one takes in the agents on its next step."""
        header, responses = self.crowd.header[0], self.settings["price_response"]
        if header["is_filled"]:  # only the book keeps it
            self._state["log_price"] = math.log(self._state["price"])
        drifts = any(self.settings[name] for name in ("herding", "rethinking", "adaptive_step"))
        header["in_use"] = drifts and self.size <= _MOST_DENSE_AGENTS and not header["in_frenzy"]
        header["is_filled"] = header["in_frenzy"] = False
        header["steepest"], header["keenest"] = max(-responses.low, responses.high), 0.0
        self._plan_index()

    def _plan_index(self) -> None:
        """Choose the groups and buckets."""
        responses = self.settings["price_response"]
        if self.settings["adaptive_step"]:
            responses = Distribution((responses.low - 1, responses.high + 1), is_range=True)
        bands = _response_bands(responses, self.size)
        groups = self.agent_index.groups[:, : len(bands)]
        groups["low_response"], groups["high_response"] = zip(*bands, strict=True)
        header = self.agent_index.header[0]
        header["groups"] = len(bands)
        header["buckets"] = np.clip(math.sqrt(self.size / len(bands)) / 2, 4, MAX_BUCKETS)
        header["key_scale"] = header["mean_key"] = math.log1p(self.settings["friction"].mean)
        header["steepest"] = max(-responses.low, responses.high)
        header["leeway"] = 3 / max(header["steepest"], 1.5)
        header["drift"], header["is_filed"] = 0.0, False

    def _run_kernel(self) -> None:
        header = self.crowd.header[0]
        if header["in_use"]:
            dense_engine.advance(self.arrays, self.crowd, *self._randoms)
            if header["in_frenzy"]:
                self._set_evidence(self.evidence())
        if not header["in_use"]:
            indexed_engine.advance(self.arrays, self.agent_index, *self._randoms)

    def _arrays(self) -> dict[str, Array]:
        arrays = super()._arrays() | self.agent_index._asdict()
        del arrays["rates_so_far"]
        stored = {"groups": "shelves", "bucket_starts": "starts", "locations": "cards"}
        arrays = {stored.get(name, name): array for name, array in arrays.items()}
        return arrays | {"crowd": self.crowd.header, "blocks": self.crowd.blocks}


def _response_bands(responses: Distribution, size: int) -> list[tuple[float, float]]:
    distinct = sorted(set(responses.values))
    if len(distinct) == 1 or (responses.is_list and len(distinct) <= MAX_GROUPS):
        return [(value, value) for value in distinct]
    count = int(np.clip(math.sqrt(size) / 12, 1, MAX_GROUPS))
    return list(pairwise(np.linspace(responses.low, responses.high, count + 1).tolist()))
