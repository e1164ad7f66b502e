"""A market as an environment for reinforcement learning. Importing this registers `Market-v0`."""

try:
    import gymnasium
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        'market_core.gym needs Gymnasium, which is in the extra rl: pip install "tui-market[rl]"',
        name=error.name,
    ) from None

gymnasium.register("Market-v0", entry_point="market_core.gym.environment:MarketEnv")
