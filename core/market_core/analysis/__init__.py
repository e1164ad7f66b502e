"""A tool: is this series like a real market? Also series whose answers are known.

It uses `sources` and the rooms below, and no other tool.
"""
