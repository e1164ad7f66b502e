"""The `analyze` tool, which says whether a series is like a real market, and `synthesize`.

It uses `sources` and the packages below that, and no other tool.
"""
