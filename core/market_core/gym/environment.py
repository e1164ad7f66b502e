"""The Gymnasium environment, in which the learner is a market's guest."""

import math
from typing import Any, TypeAlias

import gymnasium
import numpy as np
from numpy.typing import NDArray

from market_core.base.arguments import public
from market_core.base.errors import InputError, MarketError, quoted
from market_core.runs.simulation import Simulation
from market_core.scenario.files import ScenarioLike
from market_core.scenario.parameters import Parameter
from market_core.scenario.presets import DEFAULT_PRESET
from market_core.trading.strategy import View

Vector: TypeAlias = NDArray[np.float32]

_WINDOW = Parameter("window", 20, "How many returns an observation holds", "whole", 1, 10_000)
_LARGEST_RETURN = 10.0
"""Spaces should have finite bounds. This log return is a 22,000-fold move in a day."""


class MarketEnv(gymnasium.Env[Vector, Vector]):
    """One step is one day, and an episode lasts for the scenario's `days`.

    The action is the fraction of wealth to hold in stock. The observation is the last `window` log
    returns, oldest first, and then the present fraction. The reward is the change in log wealth.

    Args:
        scenario: A preset's name, or anything else that `run` takes as a scenario.
        window: How many of the latest returns an observation holds.
        render_mode: Gymnasium's own argument. It must be None, as nothing is drawn.
        **settings: Any keys of the scenario to change, such as `days=250`.

    Examples:
        >>> import gymnasium
        >>> market = gymnasium.make("market_core.gym:Market-v0", scenario="index", window=5)
        >>> observation, info = market.reset(seed=1)
        >>> observation.shape
        (6,)
    """

    simulation: Simulation
    """The present episode's market."""

    @public
    def __init__(
        self,
        scenario: ScenarioLike = DEFAULT_PRESET,
        window: int = _WINDOW.default,
        render_mode: str | None = None,
        **settings: Any,
    ) -> None:
        if render_mode is not None:
            raise InputError("This environment draws nothing: leave out render_mode.")
        self._window = _WINDOW.parse(window)
        self.simulation = Simulation(scenario, **settings)
        self._scenario = self.simulation.scenario
        if not self._scenario.declaration.takes_guest:
            raise InputError(
                f"The model {self._scenario.model} takes no guest, so nobody can trade in it. "
                f"Choose a scenario such as {DEFAULT_PRESET}."
            )
        self._is_seeded = False
        most = np.full(self._window, _LARGEST_RETURN)
        low, high = (np.append(*ends).astype(np.float32) for ends in ((-most, 0), (most, 1)))
        self.observation_space = self._box = gymnasium.spaces.Box(low, high)
        self.action_space = gymnasium.spaces.Box(0.0, 1.0, shape=(1,))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        """Start a new market. A seed is that market's, and decides those of later resets."""
        if seed is None and not self._is_seeded:
            seed = self._scenario["seed"]
        super().reset(seed=seed)
        self._is_seeded = True
        self.simulation = Simulation(
            self._scenario.replace(orders=None),
            seed=int(self.np_random.integers(2**48)) if seed is None else seed,
            guest_fill=self._scenario.settings.get("guest_fill"),
        )
        return self._observe(self.simulation.view)

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        before = _wealth(self.simulation.view)
        view = self.simulation.step(hold=_clipped(action))
        if not 0 < view.prices[-1] < math.inf:
            raise MarketError(f"The price has reached {view.prices[-1]:g}. Use milder settings.")
        observation, info = self._observe(view)
        reward = math.log(info["wealth"] / before)
        return observation, reward, False, view.day >= self._scenario["days"], info

    def _observe(self, view: View) -> tuple[Vector, dict[str, Any]]:
        """The observation, in which returns from before the first close are 0, and the `info`."""
        closes, wealth = view.prices[-self._window - 1 :], _wealth(view)
        observation = np.zeros(self._window + 1, np.float32)
        if view.day:
            observation[-len(closes) : -1] = np.log(closes[1:] / closes[:-1])
        observation[-1] = 1 - view.cash / wealth
        return observation.clip(self._box.low, self._box.high), {"day": view.day, "wealth": wealth}


def _wealth(view: View) -> float:
    return view.cash + (view.shares * float(view.prices[-1]) if view.day else 0.0)


def _clipped(action: Any) -> float:
    """The action as a fraction from 0 to 1. Policies add noise, and so overshoot the bounds."""
    try:
        hold = float(np.asarray(action).item())
    except (TypeError, ValueError):
        hold = math.nan
    if math.isnan(hold):
        raise InputError(f"An action is one number, the fraction in stock; got {quoted(action)}.")
    return min(max(hold, 0.0), 1.0)
