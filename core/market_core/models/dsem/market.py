"""The DSEM market that scenarios get, which picks the quicker of two engines."""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np

from market_core.base.arrays import Array, Floats, field_views
from market_core.kernels.binding import bound
from market_core.models.dsem import dense_engine, handover, indexed_engine
from market_core.models.dsem.agent_index import MAX_BUCKETS, MAX_GROUPS, empty_index
from market_core.models.dsem.base_market import BaseDsemMarket
from market_core.scenario.distributions import Distribution
from market_core.scenario.scenario import Scenario

_MOST_DENSE_AGENTS = 512


class DsemMarket(BaseDsemMarket):
    """DSEM on the indexed engine or, for a small crowd that herds or shifts, on the dense one."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.agent_index = empty_index(self.size)
        self.dense = dense_engine.empty_blocks(self.size if self.size <= _MOST_DENSE_AGENTS else 0)
        self._dense_header = field_views(self.dense.header)
        self._choose_engine()

    def evidence(self, rows: Array | slice = slice(None)) -> Floats:
        if self.dense.header["is_filled"][0]:
            odds: Floats = self.dense.blocks["odds"].ravel()[: self.size]
            return np.log(odds[rows])
        drift = float(self.agent_index.header["drift"][0])
        return self.column("evidence")[rows] + self.column("price_response")[rows] * drift

    def _set_evidence(self, evidence: Floats) -> None:
        super()._set_evidence(evidence)
        self._choose_engine()

    def _choose_engine(self) -> None:
        """Pick the engine. Either one reads the agents afresh on its next step."""
        header, responses = self.dense.header[0], self.settings["price_response"]
        if header["is_filled"]:  # the dense engine does not keep ln p, and the index needs it
            self._state["log_price"] = math.log(self._state["price"])
        responses_change = any(
            self.settings[name] for name in ("herding", "rethinking", "adaptive_step")
        )
        header["in_use"] = (
            responses_change and self.size <= _MOST_DENSE_AGENTS and not header["rates_exploded"]
        )
        header["is_filled"] = header["rates_exploded"] = False
        header["max_price_response"], header["max_news_response"] = (
            max(-responses.low, responses.high),
            0.0,
        )
        self._plan_index()

    def _plan_index(self) -> None:
        """Choose the index's groups and buckets, for the crowd's size and price responses."""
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
        header["max_price_response"] = max(-responses.low, responses.high)
        header["max_drift"] = 3 / max(header["max_price_response"], 1.5)
        header["drift"], header["is_built"] = 0.0, False

    def _run_kernel(self) -> None:
        header = self._dense_header
        if header["in_use"][0]:
            self._run_dense_engine()
            if header["rates_exploded"][0]:
                self._set_evidence(self.evidence())
        if not header["in_use"][0]:
            self._run_indexed_engine()

    def _release_agents(self) -> None:
        self._run_handover()

    # Each kernel is compiled, or loaded, when it is first needed.

    @cached_property
    def _run_dense_engine(self) -> Callable[[], None]:
        return bound(dense_engine.advance, self.arrays, self.dense, *self._randoms)

    @cached_property
    def _run_indexed_engine(self) -> Callable[[], None]:
        return bound(indexed_engine.advance, self.arrays, self.agent_index, *self._randoms)

    @cached_property
    def _run_handover(self) -> Callable[[], None]:
        return bound(handover.release_agents, self.arrays, self.dense, self.agent_index)

    def _saved_arrays(self) -> dict[str, Array]:
        # The keys are part of the format of stored runs.
        return super()._saved_arrays() | {
            "header": self.agent_index.header,
            "shelves": self.agent_index.groups,
            "entries": self.agent_index.entries,
            "starts": self.agent_index.bucket_starts,
            "cards": self.agent_index.locations,
            "near_limit": self.agent_index.near_limit,
            "crowd": self.dense.header,
            "blocks": self.dense.blocks,
        }


def _response_bands(responses: Distribution, size: int) -> list[tuple[float, float]]:
    """The lowest and the highest price response of each group."""
    distinct = sorted(set(responses.values))
    if len(distinct) == 1 or (responses.is_list and len(distinct) <= MAX_GROUPS):
        return [(value, value) for value in distinct]
    count = int(np.clip(math.sqrt(size) / 12, 1, MAX_GROUPS))
    return list(pairwise(np.linspace(responses.low, responses.high, count + 1).tolist()))
