"""A tool: fitting the default market to a series, by the method of simulated moments.

It uses `sweeps`, `sources` and the rooms below, and no other tool.
"""
