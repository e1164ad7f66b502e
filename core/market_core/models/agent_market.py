"""What all markets of agents share: units, first holdings, and the agents' parameters."""

from collections.abc import Container

from market_core.base.seeds import stream
from market_core.models.market import Market
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario


class AgentMarket(Market):
    """A market of agents who hold cash and shares.

    It works in units in which the average agent holds one of cash and one share, and scales what it
    reports. No choice of totals can then overflow or change a run.
    """

    has_orders = True

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.size = scenario["agents"]
        self.price_unit = scenario["cash"] / scenario["shares"]
        self.share_unit = scenario["shares"] / self.size
        self.cash_unit = scenario["cash"] / self.size

    def _take_event(self, event: Event) -> None:
        if event.affects_agents:  # a caption must not disturb the run
            self._apply(event)

    def _assign_agent_parameters(self, names: Container[str]) -> None:
        """Give every agent its own value of each agent parameter in `names`."""
        for name in self.scenario.declaration.agent_parameters:
            if name in names:
                quantiles = stream(self.scenario["seed"], name).random(self.size)
                self.column(name)[:] = self.settings[name].at(quantiles)

    def _create_agents(self) -> None:
        """Give every agent its first cash and shares, and its parameters."""
        spread = self.scenario["wealth_spread"]
        portions = stream(self.scenario["seed"], "wealth").lognormal(0, spread, self.size)
        self.column("cash")[:] = self.column("shares")[:] = portions / portions.mean()
        self._assign_agent_parameters(self.settings)
