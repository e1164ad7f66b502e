"""The two markets with fat tails and clustering, of which the further questions are asked."""

from typing import Any

from market_core.scenario.presets import builtin_paths, read_toml

SP500 = read_toml(builtin_paths()["sp500"])  # by its path, since a user's preset may take the name
MARKETS: dict[str, dict[str, Any]] = {
    "two-point": {"model": "dsem", "price_response": [0.5, 1.5]},
    "sp500": SP500,
}
MARKETS_EXPLAINED = (
    "The two-point market is the thesis's, with r_p of 0.5 or 1.5; sp500 is the preset."
)
