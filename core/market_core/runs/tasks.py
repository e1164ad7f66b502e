"""A run as a task for a worker, which may be another process or another machine."""

from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

from market_core.base.arrays import Table, stacked
from market_core.base.errors import InputError, MarketError
from market_core.base.user_code import FAILURES
from market_core.models.market import ENGINE, create_market
from market_core.scenario.declaration import Model
from market_core.scenario.register import adopt, models_folder, plugin_declaring, was_passed
from market_core.scenario.scenario import Scenario


class Task(NamedTuple):
    """One run, described in plain data that can be sent to a worker on another machine."""

    scenario: dict[str, Any]
    extra: str | None = None
    """`module:function`, which gives a sweep further measures of the run."""
    engine: int = ENGINE
    plugin: tuple[str, bytes] | None = None
    """The path and the text of the user's file that declares the model."""
    pickled_model: bytes | None = None
    """The model itself, if a script or a notebook declares it."""

    @classmethod
    def of(cls, scenario: Scenario, extra: str | None = None) -> "Task":
        if was_passed(scenario.declaration):
            return cls(scenario.to_dict(), extra, pickled_model=_pickled(scenario.declaration))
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
    if task.pickled_model:
        model = _unpickled(task.pickled_model, task.scenario["model"])
        return Scenario.of_model(model, task.scenario)
    if task.plugin:
        adopt(Path(task.plugin[0]), task.plugin[1])
    return Scenario.from_dict(task.scenario)


def _pickled(model: Model) -> bytes:
    try:
        return bytes(cloudpickle.dumps(model))
    except FAILURES as error:
        raise InputError(
            f"The model {model.name} cannot be sent to workers ({error}). Put it in a file in "
            f"{models_folder()}, and pass its name."
        ) from None


def _unpickled(pickled: bytes, name: str) -> Model:
    try:
        model: Model = cloudpickle.loads(pickled)
    except FAILURES as error:
        raise MarketError(
            f"A worker cannot load the model {name} ({error}). Give every worker the same Python "
            "and the modules that the model uses, or declare it in the script itself."
        ) from None
    return model
