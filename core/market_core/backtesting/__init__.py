"""Backtests: of users' strategies, and of the fixed investment strategy (FIS) of chapter 6.

The latter keeps a fixed fraction of its wealth in each asset. It rebalances an asset when the
price leaves a band around the price at which that fraction is exact. The band's relative width is
called the friction.

Start at `contest.backtest` or `comparison.fis`, which each compare with buy-and-hold. Both make a
plan in `planning`, run it through a loop in `trading`, and keep their books in `accounts`.
`reports` puts the results into words.
"""
