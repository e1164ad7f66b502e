"""What markets of agents share: units, first holdings, and dealing out parameters."""

from collections.abc import Container

from market_core.base.seeds import stream
from market_core.models.market import Market
from market_core.models.scenario import Scenario


class AgentMarket(Market):
    """It works in units in which the average agent holds one of cash and one share, and scales
    what it reports. No choice of totals can then overflow or change a run."""

    has_orders = True

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.size = scenario["agents"]
        self.price_unit = scenario["cash"] / scenario["shares"]
        self.share_unit = scenario["shares"] / self.size
        self.cash_unit = scenario["cash"] / self.size

    def _deal(self, names: Container[str]) -> None:
        """Give every agent its value of those of `names` that are agent parameters."""
        for name in self.scenario.declaration.agent_parameters:
            if name in names:
                quantiles = stream(self.scenario["seed"], name).random(self.size)
                self.column(name)[:] = self.settings[name].at(quantiles)

    def _endow(self) -> None:
        spread = self.scenario["wealth_spread"]
        portions = stream(self.scenario["seed"], "wealth").lognormal(0, spread, self.size)
        self.column("cash")[:] = self.column("shares")[:] = portions / portions.mean()
        self._deal(self.settings)
