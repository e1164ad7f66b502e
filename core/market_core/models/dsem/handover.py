"""Taking the agents back from the fast engines, so that other kernels can work on their records."""

import math

from market_core.kernels.decorators import kernel
from market_core.models.dsem.agent_index import AgentIndex
from market_core.models.dsem.arrays import MarketArrays
from market_core.models.dsem.dense_engine import AgentBlocks, odds_of


@kernel
def release_agents(market: MarketArrays, dense: AgentBlocks, agent_index: AgentIndex) -> None:
    """Write each agent's present evidence to its record. Either engine then reads them afresh."""
    header = agent_index.header[0]
    for index, agent in enumerate(market.agents):
        if dense.header[0].is_filled:
            agent.evidence = math.log(odds_of(dense, index))
        else:
            agent.evidence += agent.price_response * header.drift
    market.state[0].log_price = math.log(market.state[0].price)
    header.drift, header.is_built, dense.header[0].is_filled = 0.0, False, False
