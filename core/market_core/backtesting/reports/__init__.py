"""The reports of backtests: `rebalancing` for `fis`, and `strategies` for `backtest`.

With many futures, both hand over to `futures`.
"""
