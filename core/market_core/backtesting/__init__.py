"""Backtests of the fixed investment strategy (FIS), from chapter 6 of the thesis.

The strategy keeps a fixed fraction of its wealth in each asset. It rebalances an asset when the
price leaves a band around the price at which that fraction is exact. The band's relative width is
called the friction.

Start at `comparison.fis`, which reads the prices and compares the strategy with buy-and-hold. The
rule itself is in `trading`.
"""
