"""What a model declares about itself. Nothing here needs its kernels."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from market_core.settings.parameters import COMMON, Parameter


@dataclass(frozen=True)
class Phase:
    """A stretch of the control parameter's axis, up to `until`."""

    name: str
    until: float


@dataclass(frozen=True)
class Model:
    name: str
    own_parameters: tuple[Parameter, ...]
    market_class: str
    """`module:Class`, imported only when a market is made."""
    control: str
    """The agent parameter that moves the market between phases."""
    order_parameter: str
    """The measure of a sweep that tells those phases apart."""
    axis_start: float
    phases: tuple[Phase, ...]
    check: Callable[[Mapping[str, Any]], None] = lambda settings: None
    """Refuses settings that are meaningless together."""
    news_slope: Callable[[Mapping[str, Any]], float | None] = lambda settings: None
    """The change in ln p for each unit of news, for settings in which a formula gives it."""

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in (*COMMON, *self.own_parameters)}

    @property
    def agent_parameters(self) -> list[str]:
        return [parameter.name for parameter in self.own_parameters if parameter.per_agent]

    def phase_at(self, value: float) -> Phase:
        return next((phase for phase in self.phases if value <= phase.until), self.phases[-1])
