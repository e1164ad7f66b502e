"""The agents' fortunes over a whole run, in bounded memory."""

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.models.market import Market


class WealthLog:
    """Every agent's wealth over the mean, at about evenly spaced days of the whole run."""

    def __init__(self, agents: int) -> None:
        self._most = int(np.clip(10_000_000 // (agents or 1), 4, 128))
        self._samples: list[tuple[int, Array]] = []

    def note(self, market: Market) -> None:
        if not market.size:
            return
        if self._samples and market.day - self._samples[-1][0] < max(market.day / self._most, 1):
            return
        wealth = market.wealth()
        self._samples.append((market.day, (wealth / wealth.mean()).astype(np.float32)))
        if len(self._samples) > self._most:
            days = np.array([day for day, _ in self._samples])
            del self._samples[1 + int(np.argmin(days[2:] - days[:-2]))]

    def forget_after(self, day: int) -> None:
        self._samples = [sample for sample in self._samples if sample[0] <= day]

    def of(self, agents: Array, most: int) -> tuple[Floats, Floats]:
        """Up to `most` days, and a row of wealths for each of those agents."""
        days, rows = self._picked(most)
        return days, np.stack([row[agents] for row in rows], axis=1, dtype=float)

    @property
    def first(self) -> Array:
        return self._samples[0][1]

    def shares(self, group: Array, most: int) -> tuple[Floats, Floats]:
        """Up to `most` days, and a row of shares of all wealth for each group, numbered from 0."""
        days, rows = self._picked(most)
        return days, np.stack([np.bincount(group, row) / len(row) for row in rows], axis=1)

    def _picked(self, most: int) -> tuple[Floats, list[Array]]:
        picks = np.linspace(0, len(self._samples) - 1, min(most, len(self._samples)))
        samples = [self._samples[round(pick)] for pick in picks]
        return np.array([day for day, _ in samples], float), [row for _, row in samples]
