"""The checks of a scenario's format, keys and events. Each parameter checks its own value."""

from collections.abc import Iterable, Mapping
from typing import Any

from market_core.base.errors import InputError, quoted, require_choice
from market_core.scenario.declaration import Model
from market_core.scenario.events import MAX_EVENTS, Event, parse_event
from market_core.scenario.register import built_in_models

SCENARIO_FORMAT = 1


def check_version(raw: Mapping[str, Any]) -> None:
    version = raw.get("format_version", SCENARIO_FORMAT)
    if version != SCENARIO_FORMAT:
        raise InputError(
            f"format_version is {quoted(version)}, and this release reads {SCENARIO_FORMAT}. "
            "Upgrade tui-market."
        )


def check_key(model: Model, key: str) -> None:
    """Refuse a key that the model lacks, and say so if it belongs to another model."""
    owners = [other.name for other in built_in_models().values() if key in other.keys]
    if owners and key not in model.keys:
        raise InputError(f"{key} belongs to the model {owners[0]}, and this is {model.name}.")
    require_choice("key", key, [*model.keys, "model", "events", "orders", "format_version"])


def check_stake(events: Iterable[Event], first_order: int | None) -> None:
    """Refuse an event that changes the guest's stake after its first order."""
    if first_order is None:
        return
    for event in events:
        if "stake" in event.changes and event.day > first_order:
            raise InputError(f"The stake is fixed by the first order, on day {first_order:,}.")


def parse_events(raw: Any, model: Model, settings: Mapping[str, Any]) -> tuple[Event, ...]:
    """Check the events, and the settings that each leaves in force. Returns them by day."""
    if not isinstance(raw, list | tuple):
        raise InputError("events must be a list of tables, each headed [[events]].")
    if len(raw) > MAX_EVENTS:
        raise InputError(f"A scenario holds at most {MAX_EVENTS:,} events; got {len(raw):,}.")
    events = []
    for number, entry in enumerate(raw, 1):
        try:
            events.append(parse_event(entry, model.keys))
            if events[-1].news and not model.takes_news:
                raise InputError(f"the model {model.name} takes no news.")
        except InputError as error:
            raise InputError(f"Event {number}: {error}") from None
    events.sort(key=lambda event: event.day)
    in_force = dict(settings)
    for event in events:
        in_force.update(event.changes)
        try:
            model.check(in_force)
        except InputError as error:
            raise InputError(f"The event of day {event.day}: {error}") from None
    return tuple(events)
