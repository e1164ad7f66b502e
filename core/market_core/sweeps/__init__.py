"""Parameter sweeps: run a scenario at every point of a grid, and store what each run measures.

Start at `sweeping.py`. This package uses `models` and the packages below that.
"""
