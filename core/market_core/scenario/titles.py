"""The words by which reports and the live view name a scenario."""

from market_core.base.text import printable
from market_core.presentation.wording import counted
from market_core.scenario.declaration import Model
from market_core.scenario.scenario import Scenario

_PLAIN_NAMES = {"price_response": "trend-following"}


def control_name(model: Model) -> str:
    """The plain name of the agents' main parameter, such as "trend-following"."""
    return _PLAIN_NAMES.get(model.control, model.control.replace("_", " "))


def plain_title(scenario: Scenario) -> str:
    """A scenario in one line for a newcomer, such as "calm · 200 simulated agents · seed 7"."""
    if not (scenario.model and scenario.declaration.has_agents):
        return scenario_title(scenario)
    agents = counted(scenario["agents"], "simulated agent")
    return printable(f"{scenario.name} · {agents} · seed {scenario['seed']}")


def scenario_title(scenario: Scenario) -> str:
    """A scenario in one line, such as "calm · DSEM · 200 agents · seed 7"."""
    if not scenario.model:
        return printable(scenario.name)
    facts = [scenario.name]
    if scenario.declaration.has_agents:
        facts += [scenario.model.upper(), counted(scenario["agents"], "agent")]
    elif scenario.model != scenario.name:
        facts.append(scenario.model)
    facts.append(f"seed {scenario['seed']}")
    return printable(" · ".join(facts))
