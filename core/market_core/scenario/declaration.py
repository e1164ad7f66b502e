"""`Model`: a model's name, parameters and abilities, known without loading its kernels."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

from market_core.base.errors import InputError, quoted
from market_core.presentation.wording import counted
from market_core.scenario.parameters import ANNOTATIONS, COMMON, CROWD, GUEST_FILL, STAKE, Parameter

_PLUGIN_MARKET = "market_core.models.plugin_market:PluginMarket"
# A parameter cannot share a name with a scenario's own keys, an argument of `run` or a column
# of a sweep.
_RESERVED_NAMES = frozenset(
    {"model", "events", "orders", "format_version"}
    | {"out", "format", "progress", "strategy", "keep_tables"}
    | {"replicate", "error"}
    | {parameter.name for parameter in COMMON}
)


@dataclass(frozen=True)
class Phase:
    """A range of the control parameter, up to `until`, in which the market behaves one way."""

    name: str
    until: float


@dataclass(frozen=True, repr=False)
class Model:
    """A kind of market, with rules of your own. `docs/own-models.md` shows how to write one.

    Args:
        name: What scenarios and reports call it: up to 60 letters, digits, - and _.
        parameters: A `Parameter` for each of its settings.
        start: A function `start(settings, random)` that returns the first state, as a dict.
            `random` is a numpy generator, and must supply all of the model's random numbers.
        step: A function `step(state, settings, random)` that changes the state by one day, and
            returns that day's closing price.
        description: One line that says what it is.

    The keyword-only fields are for the built-in models, and are not part of the public API.

    Examples:
        >>> from market_core import Model, Parameter, run
        >>> def start(settings, random):
        ...     return {"price": 100.0}
        >>> def step(state, settings, random):
        ...     state["price"] *= random.lognormal(0, settings["noise"])
        ...     return state["price"]
        >>> walk = Model("walk", [Parameter("noise", 0.01, "A day's usual move")], start, step)
        >>> walk
        <Model: walk, 1 parameter>
        >>> run(walk, days=100).days
        100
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
    """The agent parameter that moves the market between phases. Empty if there are no agents."""
    contrasts: tuple[float, ...] = ()
    """Values of the control that are worth comparing a market with."""
    order_parameter: str = "kurtosis"
    """The measure of a sweep that tells the phases apart."""
    axis_start: float = 0.0
    """The value of the control at which the first phase begins."""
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
        if not isinstance(self.description, str):
            object.__setattr__(self, "description", str(self.description or ""))
        is_list = isinstance(self.parameters, list | tuple)
        if not is_list or not all(isinstance(each, Parameter) for each in self.parameters):
            raise InputError("A Model's parameters are a list of Parameter(name, default, ...).")
        taken = set(_RESERVED_NAMES)
        for each in self.parameters:
            if not str(each.name).isidentifier() or each.name in taken:
                raise InputError(f"A parameter cannot be called {quoted(each.name)}: rename it.")
            taken.add(each.name)
            each.parse(each.default)

    def __repr__(self) -> str:
        return f"<Model: {self.name}, {counted(len(self.parameters), 'parameter')}>"

    @property
    def has_agents(self) -> bool:
        return bool(self.control)

    @property
    def takes_guest(self) -> bool:
        """Whether the user, or a strategy, can trade in this market."""
        return self.keys.get("stake") is STAKE

    @cached_property
    def takes_news(self) -> bool:
        try:
            return self.step is None or "news" in inspect.signature(self.step).parameters
        except (TypeError, ValueError):  # a compiled function may not tell its arguments
            return False

    @cached_property
    def keys(self) -> dict[str, Parameter]:
        """Every parameter that a scenario may set, by name: the shared ones, then its own."""
        crowd = CROWD if self.has_agents else ()
        every = (*COMMON, *self.annotations, *crowd, *self.parameters)
        return {parameter.name: parameter for parameter in every}

    @property
    def annotations(self) -> list[Parameter]:
        """The annotations whose names the model has not taken for parameters of its own."""
        own = {parameter.name for parameter in self.parameters}
        return [each for each in ANNOTATIONS if each.name not in own]

    @property
    def descriptive_keys(self) -> set[str]:
        """The keys that only describe a market: scenarios that differ in them run alike."""
        return {"description", *(each.name for each in self.annotations)}

    @property
    def fill_keys(self) -> set[str]:
        """The keys that only say how a guest's orders are filled."""
        return {GUEST_FILL.name} if GUEST_FILL in self.parameters else set()

    @property
    def agent_parameters(self) -> list[str]:
        """The names of the parameters whose value may differ from agent to agent."""
        return [parameter.name for parameter in self.parameters if parameter.per_agent]

    def phase_at(self, value: float) -> Phase:
        return next((phase for phase in self.phases if value <= phase.until), self.phases[-1])


def stand_in(stored: Mapping[str, Any], why: str) -> Model:
    """A placeholder for a stored scenario's model that is gone or has changed.

    It accepts the stored settings, and cannot be simulated.
    """
    own = [
        Parameter(key, value, "", "any")
        for key, value in stored.items()
        if key not in _RESERVED_NAMES and not _is_annotation(key, value)
    ]
    return Model(str(stored["model"]), own, unavailable=why)


def _is_annotation(key: str, value: Any) -> bool:
    """Whether a stored setting has an annotation's name, and a value that it could have stored."""
    try:
        return any(
            each.name == key and type(each.parse(value)) is type(value) for each in ANNOTATIONS
        )
    except InputError:
        return False
