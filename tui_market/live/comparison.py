"""The second market of a comparison."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeAlias

from market_core.runs.playback import Recording
from market_core.runs.timeline import Timeline
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario

SecondMarket: TypeAlias = Scenario | dict[str, str] | Recording
"""Another scenario, the settings in which the second market differs, or days that have been."""


def second_timeline(
    second: Scenario | dict[str, str], origin: Scenario, choices: list[Event]
) -> Timeline:
    """Build the second market, with the first one's seed and extra news but not its guest."""
    if isinstance(second, Scenario):
        differing = set(origin.settings)
        own = [replace(each, news=0.0) for each in second.events]
        scenario = second.replace(seed=origin["seed"])
    else:
        differing, own = {key.partition(".")[0] for key in second}, []
        scenario = origin.replace(events=[], orders=None).replace(**second)

    def shared(events: Iterable[Event]) -> list[Event]:
        """No event of the first market may undo the difference."""
        kept = [
            Event(
                each.day,
                each.news if scenario.declaration.takes_news else 0.0,
                {key: value for key, value in each.changes.items() if key not in differing},
            )
            for each in events
        ]
        return [each for each in kept if each.affects_agents]

    timeline = Timeline(scenario.with_events([*shared(origin.events), *own]))
    for choice in shared(choices):
        timeline.choose(choice)
    return timeline
