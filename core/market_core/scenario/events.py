"""Events: news, a change of settings or an order, applied at the start of a given day."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from market_core.base.errors import InputError, require_choice
from market_core.scenario.parameters import MAX_DAYS, STAKE, Parameter, shown, written

MAX_EVENTS = 10_000

_DAY = Parameter("day", None, "Applied at the start of this day", "whole", 0, MAX_DAYS)
NEWS = Parameter("news", 0.0, "In units of one day's standard deviation", low=-1e6, high=1e6)
_CAPTION = Parameter("caption", "", "Shown in the live view from this day on", "text")
HOLD = Parameter("hold", None, "The fraction of the guest's wealth in stock", low=0, high=1)
_WAIT = Parameter("wait", False, "The live view pauses before this day")


@dataclass(frozen=True)
class Event:
    """One `[[events]]` table of a scenario. The guest is the user, or a strategy, as a trader."""

    day: int
    news: float = 0.0
    changes: Mapping[str, Any] = field(default_factory=dict)
    caption: str = ""
    hold: float | None = None
    """The guest's order: the fraction of its wealth to hold in stock."""
    wait: bool = False

    @property
    def changes_rules(self) -> bool:
        """Whether it changes a setting of the market. The stake concerns only the guest."""
        return any(key != "stake" for key in self.changes)

    @property
    def affects_agents(self) -> bool:
        """Whether it affects the agents, by news or by a change of settings."""
        return bool(self.news) or self.changes_rules

    def written(self) -> dict[str, Any]:
        """The event as a scenario file holds it."""
        changes = {key: written(value) for key, value in self.changes.items()}
        optional = {"news": self.news, "set": changes, "caption": self.caption, "wait": self.wait}
        given = {key: value for key, value in optional.items() if value}
        if self.hold is not None:
            given["hold"] = self.hold
        # An event with only a day would be refused when it is read back.
        return {"day": self.day} | (given or {"news": 0.0})

    def __str__(self) -> str:
        parts = [f"{key} = {shown(value)}" for key, value in self.changes.items()]
        return ", ".join([f"news {self.news:+g}", *parts] if self.news else parts)


def parse_event(raw: Any, parameters: Mapping[str, Parameter]) -> Event:
    """Check one `[[events]]` table. The caller puts the event's number before any message."""
    if not isinstance(raw, Mapping) or "day" not in raw:
        raise InputError("it needs a day, as in: [[events]] day = 500, news = -8.")
    for key in raw:
        require_choice("key", key, ("day", "news", "set", "hold", "caption", "wait"))
    if "hold" in raw and parameters.get("stake") is not STAKE:
        raise InputError("this model takes no guest, so nobody can hold anything.")
    if len(raw) == 1:
        raise InputError("it does nothing. Give it news, set, hold or caption.")
    changes = raw.get("set", {})
    if not isinstance(changes, Mapping):
        raise InputError("set must be a table, as in: set = { friction = 0.02 }.")
    tunable = [name for name, parameter in parameters.items() if parameter.tunable]
    for key in changes:
        if key in parameters and key not in tunable:
            raise InputError(f"{key} cannot change during a run. These can: {', '.join(tunable)}.")
        require_choice("key", key, tunable)
    return Event(
        day=_DAY.parse(raw["day"]),
        news=NEWS.parse(raw.get("news", 0.0)),
        changes={key: parameters[key].parse(value) for key, value in changes.items()},
        caption=_CAPTION.parse(raw.get("caption", "")),
        hold=HOLD.parse(raw["hold"]) if "hold" in raw else None,
        wait=_WAIT.parse(raw.get("wait", False)),
    )
