"""A tool: the fixed investment strategy (chapter 6 of the thesis).

It uses `sweeps`, `sources` and the rooms below, and no other tool.
"""
