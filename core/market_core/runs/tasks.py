"""A run as a task for a worker, which may be another process or another machine."""

from pathlib import Path
from typing import Any, NamedTuple

from market_core.base.arrays import Table, stacked
from market_core.base.errors import MarketError
from market_core.models.market import ENGINE, create_market
from market_core.scenario.register import adopt, plugin_declaring
from market_core.scenario.scenario import Scenario


class Task(NamedTuple):
    """One run, described in plain data that can be sent to a worker on another machine."""

    scenario: dict[str, Any]
    extra: str | None = None
    """`module:function`, which gives a sweep further measures of the run."""
    engine: int = ENGINE
    plugin: tuple[str, bytes] | None = None
    """The path and the text of the user's file that declares the model."""

    @classmethod
    def of(cls, scenario: Scenario, extra: str | None = None) -> "Task":
        plugin = plugin_declaring(scenario.model)
        file = (str(plugin.path), plugin.source) if plugin and plugin.source else None
        return cls(scenario.to_dict(), extra, plugin=file)


def days_of(task: Task) -> Table:
    """Carry out a run in a worker, and return its table of days."""
    scenario = scenario_of(task)
    batches = create_market(scenario).batches(scenario["days"])
    return stacked([batch.days for batch in batches])


def scenario_of(task: Task) -> Scenario:
    """Rebuild the scenario in a worker, loading the user's model if it has one."""
    if task.engine != ENGINE:
        raise MarketError("A worker has another release of tui-market. Install the same on all.")
    if task.plugin:
        adopt(Path(task.plugin[0]), task.plugin[1])
    return Scenario.from_dict(task.scenario)
