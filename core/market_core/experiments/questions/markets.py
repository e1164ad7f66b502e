"""The two markets of which most questions are asked. Both have fat tails and clustered volatility.

One is the thesis's two-point market, where an agent's price response is one of two values. The
other is the preset `sp500`, whose agents herd.
"""

from typing import Any

from market_core.scenario.presets import builtin_paths, read_toml

TWO_POINT: dict[str, Any] = {"model": "dsem", "price_response": [0.5, 1.5]}
SP500 = read_toml(builtin_paths()["sp500"])  # by its path, since a user's preset may take the name
INDEX = read_toml(builtin_paths()["index"])
"""The default market. Its agents also fear falls, so it treats rises and falls differently."""
MARKETS = {"two-point": TWO_POINT, "sp500": SP500}
MARKETS_EXPLAINED = (
    "The two-point market is the thesis's, with r_p of 0.5 or 1.5; sp500 is the preset."
)
