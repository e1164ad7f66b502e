"""`Scenario`: a checked, frozen description of one market."""

from __future__ import annotations

import dataclasses
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from market_core.base.arguments import public
from market_core.base.errors import InputError, quoted
from market_core.presentation.wording import counted
from market_core.scenario.checks import check_key, check_stake, check_version, parse_events
from market_core.scenario.declaration import Model, stand_in
from market_core.scenario.events import Event
from market_core.scenario.orders import Orders, parse_orders
from market_core.scenario.parameters import ABOUT, DAYS_A_YEAR, Parameter, written
from market_core.scenario.register import built_in_models, find_model


@dataclass(frozen=True, repr=False)
class Scenario:
    """The description of one market. Make one with `load_scenario` or `Scenario.from_dict`.

    Attributes:
        model: The name of the model, which supplies the market's rules.
        settings: The value of every parameter. `scenario["agents"]` reads one.
        events: What happens on given days, such as news or a change of settings.
        name: The name of the preset or the file that it came from.
        orders: The orders of a strategy, if one has traded in it.

    Examples:
        >>> from market_core import load_scenario
        >>> load_scenario("calm", days=500, seed=1)
        <Scenario: calm, model dsem, 100 agents, 500 days, seed 1>
    """

    model: str
    settings: Mapping[str, Any]
    events: tuple[Event, ...] = ()
    name: str = field(default="", compare=False)
    orders: Orders | None = None

    @classmethod
    @public
    def from_dict(cls, raw: Mapping[str, Any], name: str = "") -> Scenario:
        """Make a scenario from the keys of a scenario file.

        Args:
            raw: The keys and their values. Only "model" is required.
            name: What reports should call it. By default, the model's name.

        Returns:
            The scenario, with every value checked and the defaults filled in.

        Examples:
            >>> from market_core import Scenario
            >>> Scenario.from_dict({"model": "dsem", "agents": 50})["agents"]
            50
        """
        check_version(raw)
        if "model" not in raw:
            names = " or ".join(f'model = "{each}"' for each in built_in_models())
            raise InputError(f"A scenario needs {names}.")
        return cls.of_model(find_model(str(raw["model"])), raw, name)

    @classmethod
    def stored(cls, raw: Mapping[str, Any], name: str = "") -> Scenario:
        """Read a stored run's scenario, even if the user's model is gone or has changed.

        In that case it can be looked at, but not simulated.
        """
        try:
            return cls.from_dict(raw, name)
        except InputError as error:
            if "model" not in raw or str(raw["model"]) in built_in_models():
                raise
            return cls.of_model(stand_in(raw, str(error)), raw, name)

    @classmethod
    def without_model(cls, name: str, description: str) -> Scenario:
        """A placeholder scenario for prices that were not simulated here."""
        model = stand_in({"model": ""}, "These prices come from no model.")
        return cls.of_model(model, {"description": description, "seed": 0}, name)

    @classmethod
    def of_model(cls, model: Model, raw: Mapping[str, Any], name: str = "") -> Scenario:
        """Check every key against the model, and fill in the defaults."""
        check_version(raw)
        for key in raw:
            check_key(model, key)
        settings = {}
        for key, parameter in model.keys.items():
            value = raw.get(key, parameter.default)
            undrawn_seed = key == "seed" and value is None
            settings[key] = None if undrawn_seed else parameter.parse(value)
        model.check(settings)
        events = parse_events(raw.get("events", []), model, settings)
        orders = None if raw.get("orders") is None else parse_orders(raw["orders"])
        if orders and not model.takes_guest:
            raise InputError(f"The model {model.name} takes no guest, so it has no orders.")
        scenario = cls(model.name, settings, events, name or model.name, orders)
        check_stake(events, scenario.first_order_day)
        vars(scenario)["declaration"] = model  # fills the cached property of a frozen object
        return scenario

    def __getstate__(self) -> dict[str, Any]:
        """A declaration holds functions, so a pickle names the model instead."""
        return {key: value for key, value in vars(self).items() if key != "declaration"}

    def to_dict(self) -> dict[str, Any]:
        """Write out the whole scenario, defaults included.

        Returns:
            A dict that TOML and JSON can hold, and that `from_dict` reads.

        Examples:
            >>> from market_core import load_scenario
            >>> load_scenario("calm").to_dict()["model"]
            'dsem'
        """
        raw = self.without_orders()
        if self.orders:
            raw["orders"] = self.orders.written()
        return raw

    def without_orders(self) -> dict[str, Any]:
        """Like `to_dict`, but without a strategy's orders."""
        raw = {key: written(value) for key, value in self.settings.items() if value is not None}
        events = {"events": [event.written() for event in self.events]} if self.events else {}
        return {"model": self.model} | raw | events

    def replace(self, /, **changes: Any) -> Scenario:
        """Make a copy with other settings.

        Args:
            **changes: The new values. A key such as "price_response.1" is one entry of a list.

        Returns:
            The copy. The scenario itself never changes.

        Examples:
            >>> from market_core import load_scenario
            >>> load_scenario("calm").replace(agents=50)["agents"]
            50
        """
        if str(changes.get("model", self.model)) != self.model:
            raise InputError("The model cannot be changed. Start from a scenario of that model.")
        undotted = {key: value for key, value in changes.items() if "." not in key}
        scenario = Scenario.of_model(
            self.declaration, self.without_orders() | {"orders": self.orders} | undotted, self.name
        )
        if len(undotted) == len(changes):
            return scenario
        for key in changes.keys() - undotted.keys():
            scenario = scenario._with_entry(key, changes[key])
        return scenario.replace()  # which checks the entries together

    def parameter(self, key: str) -> Parameter:
        """What a key sets: a parameter or, for one entry of a list, a single number."""
        name, dot, index = key.partition(".")
        check_key(self.declaration, name)
        if name not in self.declaration.keys:
            raise InputError(f"{name} is not a parameter.")
        parameter = self.declaration.keys[name]
        if not dot:
            return parameter
        if not parameter.per_agent:
            raise InputError(f"{quoted(key)}: {name} is a single value, not a list.")
        if index not in map(str, range(len(self[name].values))):
            raise InputError(
                f"{quoted(key)}: {name} is {self[name]}, whose entries are "
                f"{name}.0 to {name}.{len(self[name].values) - 1}."
            )
        return dataclasses.replace(parameter, per_agent=False)

    def _with_entry(self, key: str, value: Any) -> Scenario:
        """A copy in which one entry of a list, such as "price_response.1", is changed."""
        name, _, index = key.partition(".")
        number = self.parameter(key).parse(value)
        distribution = self[name]
        entries = list(distribution.values)
        entries[int(index)] = number
        changed = dataclasses.replace(distribution, values=tuple(entries))
        return dataclasses.replace(self, settings={**self.settings, name: changed})

    def for_a_strategy(self) -> Scenario:
        """A copy with an empty list of orders, for a strategy to fill."""
        if not self.declaration.takes_guest:
            raise InputError(f"The model {self.model} takes no guest, so no strategy can trade.")
        return self.replace(orders={})

    def filled_pro_rata(self) -> Scenario:
        """A copy whose guest is filled pro rata, if the model offers a choice."""
        return self.replace(**dict.fromkeys(self.declaration.fill_keys, "pro-rata"))

    def with_defaults(self) -> Scenario:
        """The same model with its default settings, and no events."""
        return Scenario.of_model(self.declaration, {}, self.name)

    def with_events(self, events: Iterable[Event]) -> Scenario:
        """A copy with these events in place of its own."""
        return self.replace(events=[event.written() for event in events])

    def seeded(self) -> Scenario:
        """Itself if it has a seed, else a copy with a fresh one."""
        return self if self["seed"] is not None else self.replace(seed=fresh_seed())

    def settings_on(self, day: int) -> dict[str, Any]:
        """The settings in force once that day's events have been applied."""
        settings = dict(self.settings)
        for event in self.events:
            if event.day <= day:
                settings.update(event.changes)
        return settings

    @cached_property
    def declaration(self) -> Model:
        return find_model(self.model)

    @cached_property
    def has_guest(self) -> bool:
        """Whether the user or a strategy trades in it."""
        return bool(self.orders) or any(event.hold is not None for event in self.events)

    @property
    def first_order_day(self) -> int | None:
        """The day of the guest's first order, if it places any."""
        days = [event.day for event in self.events if event.hold is not None]
        return min([*days, *(self.orders.days[:1] if self.orders else ())], default=None)

    @property
    def has_recorded_orders(self) -> bool:
        """Whether the guest has orders, and a seed fixes the market that they were placed in."""
        return self["seed"] is not None and self.first_order_day is not None

    @property
    def summary_line(self) -> str:
        """What this market is, in a line."""
        return str(self["description"] or self.declaration.description)

    @property
    def about(self) -> str:
        """The text of its card, which may be empty."""
        return str(self.annotation(ABOUT))

    @property
    def keys_without_effect(self) -> set[str]:
        """The keys whose values make no difference to this scenario's run."""
        model = self.declaration
        return model.descriptive_keys | (set() if self.has_guest else model.fill_keys)

    @property
    def days_a_year(self) -> int:
        """How many of its days make a year."""
        return int(self.annotation(DAYS_A_YEAR))

    def annotation(self, parameter: Parameter) -> Any:
        """An annotation's value, or its default if the model uses that name for something else."""
        is_free = parameter in self.declaration.annotations
        return self[parameter.name] if is_free else parameter.default

    def __getitem__(self, key: str) -> Any:
        return self.settings[key]

    def __repr__(self) -> str:
        facts = [self.name, f"model {self.model}"]
        for key in ("agents", "days"):
            if isinstance(count := self.settings.get(key), int):
                facts.append(counted(count, key.removesuffix("s")))
        if self.events:
            facts.append(counted(len(self.events), "event"))
        seed = self.settings.get("seed")
        return f"<Scenario: {', '.join(facts)}, {'no seed' if seed is None else f'seed {seed}'}>"


def fresh_seed() -> int:
    return secrets.randbelow(1_000_000)
