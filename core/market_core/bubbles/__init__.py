"""A tool: log-periodic fits (chapter 6 of the thesis).

It uses `sources` and the rooms below, and no other tool.
"""
