"""What a model declares about itself. Nothing here needs its kernels."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

from market_core.base.errors import InputError, quoted
from market_core.scenario.parameters import COMMON, CROWD, STAKE, Parameter

_PLUGIN_MARKET = "market_core.models.plugin_market:DailyMarket"
_RESERVED_NAMES = {
    "model",
    "events",
    "format_version",
    "out",
    "format",
    "progress",
    "replicate",
    "error",
}
_RESERVED_NAMES |= {"orders", "strategy", "keep_tables"}


@dataclass(frozen=True)
class Phase:
    """A stretch of the control parameter's axis, up to `until`."""

    name: str
    until: float


@dataclass(frozen=True)
class Model:
    """A kind of market. `docs/own-models.md` shows how to write one.

    `start(settings, random)` returns the first state, as a dict. `step(state, settings, random)`
    changes it by one day, and returns that day's closing price. The fields after `description`
    are for models with a `Market` class of their own, and are not part of the public API.
    """

    name: str
    parameters: Sequence[Parameter] = ()
    start: Callable[..., dict[str, Any]] | None = None
    step: Callable[..., float] | None = None
    description: str = ""
    _: KW_ONLY
    market_class: str = _PLUGIN_MARKET
    """`module:Class`, imported only when a market is made."""
    control: str = ""
    """The agent parameter that moves the market between phases. It has agents if it has this."""
    contrasts: tuple[float, ...] = ()
    """Values of the control that are worth comparing a market with."""
    order_parameter: str = "kurtosis"
    """The measure of a sweep that tells the phases apart."""
    axis_start: float = 0.0
    phases: tuple[Phase, ...] = ()
    has_transient: bool = False
    """Whether it starts far from its usual price, so that a sweep measures it only later."""
    check: Callable[[Mapping[str, Any]], None] = lambda settings: None
    """Refuses settings that are meaningless together."""
    news_slope: Callable[[Mapping[str, Any]], float | None] = lambda settings: None
    """The change in ln p for each unit of news, for settings in which a formula gives it."""
    stocks: Callable[[Mapping[str, Any]], list[str]] = lambda settings: []
    """The columns of its days that hold single stocks' prices, if it has several."""
    why_slow: Callable[[Mapping[str, Any]], str | None] = lambda settings: None
    """What to tell a user whose settings make each day far more work than they may expect."""
    when_idle: str = ""
    """What to tell a user whose market had no trade."""
    unavailable: str = ""
    """Why it cannot be simulated, if it only stands in for a stored run's model."""

    def __post_init__(self) -> None:
        if self.unavailable:
            return
        if not isinstance(self.name, str) or not re.fullmatch(r"\w[\w-]{0,59}", self.name):
            raise InputError(
                f"A model's name is up to 60 letters, digits, - and _; got {quoted(self.name)}."
            )
        if self.market_class == _PLUGIN_MARKET and not (
            callable(self.start) and callable(self.step)
        ):
            raise InputError("A Model needs two functions, start and step.")
        listed = isinstance(self.parameters, list | tuple)
        if not listed or not all(isinstance(each, Parameter) for each in self.parameters):
            raise InputError("A Model's parameters are a list of Parameter(name, default, ...).")
        taken = _RESERVED_NAMES | {each.name for each in COMMON}
        for each in self.parameters:
            if not str(each.name).isidentifier() or each.name in taken:
                raise InputError(f"A parameter cannot be called {quoted(each.name)}: rename it.")
            taken.add(each.name)
            each.parse(each.default)

    @property
    def has_agents(self) -> bool:
        return bool(self.control)

    @property
    def takes_guest(self) -> bool:
        return self.keys.get("stake") is STAKE

    @cached_property
    def takes_news(self) -> bool:
        return self.step is None or "news" in inspect.signature(self.step).parameters

    @cached_property
    def keys(self) -> dict[str, Parameter]:
        """All that a scenario may set: its own parameters, after those that models share."""
        shared = (*COMMON, *CROWD) if self.has_agents else COMMON
        return {parameter.name: parameter for parameter in (*shared, *self.parameters)}

    @property
    def agent_parameters(self) -> list[str]:
        return [parameter.name for parameter in self.parameters if parameter.per_agent]

    def phase_at(self, value: float) -> Phase:
        return next((phase for phase in self.phases if value <= phase.until), self.phases[-1])


def stand_in(stored: Mapping[str, Any], why: str) -> Model:
    """For a stored scenario whose own model is gone or has changed. It takes any settings."""
    taken = _RESERVED_NAMES | {each.name for each in COMMON}
    own = [Parameter(key, value, "", "any") for key, value in stored.items() if key not in taken]
    return Model(str(stored["model"]), own, unavailable=why)
