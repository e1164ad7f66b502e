"""The user as a trader: the guest who trades among the agents, and the strategies that guide it."""
