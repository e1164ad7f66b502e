"""The agents' wealth over a whole run, in bounded memory."""

from typing import NamedTuple

import numpy as np

from market_core.base.arrays import Array, Floats
from market_core.models.market import Market


class Sample(NamedTuple):
    """All the agents on one day."""

    day: int
    wealth: Array
    """Each agent's wealth, divided by the mean."""
    control: Array
    """Each agent's value of the model's control parameter."""


class WealthLog:
    """Samples of every agent's wealth, on roughly evenly spaced days of the whole run."""

    def __init__(self, agents: int) -> None:
        self._capacity = int(np.clip(5_000_000 // (agents or 1), 4, 128))
        self._samples: list[Sample] = []
        self.first_mean = 1.0
        """The agents' mean wealth at the start."""

    def record(self, market: Market) -> None:
        """Take a sample, if enough days have passed since the last."""
        samples = self._samples
        is_due = not samples or market.day - samples[-1].day >= max(market.day / self._capacity, 1)
        if not (market.size and is_due):
            return
        wealth, control = market.wealth(), market.column(market.scenario.declaration.control)
        if not samples:
            self.first_mean = float(wealth.mean())
        relative = np.maximum(wealth / wealth.mean(), 1e-37).astype(np.float32)
        samples.append(Sample(market.day, relative, control.astype(np.float32)))
        if len(samples) > self._capacity:
            # Drop the sample whose two neighbours are closest together.
            days = np.array([each.day for each in samples])
            del samples[1 + int(np.argmin(days[2:] - days[:-2]))]

    def forget_after(self, day: int) -> None:
        self._samples = [sample for sample in self._samples if sample.day <= day]

    @property
    def first(self) -> Array:
        """Each agent's wealth at the start, divided by the mean."""
        return self._samples[0].wealth

    def picked(self, most: int) -> list[Sample]:
        """Up to `most` samples, spread evenly from the first to the last."""
        picks = np.linspace(0, len(self._samples) - 1, min(most, len(self._samples)))
        return [self._samples[round(pick)] for pick in picks]

    def of(self, agents: Array, most: int) -> tuple[Floats, Floats]:
        """Up to `most` days, and a row of wealths for each of those agents."""
        samples = self.picked(most)
        wealth = np.stack([each.wealth[agents] for each in samples], axis=1, dtype=float)
        return np.array([each.day for each in samples], float), wealth
