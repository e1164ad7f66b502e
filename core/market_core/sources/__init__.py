"""A file, a run or a scenario becomes a series: the one room that knows all three.

Start at `reading`. It may use `prices`, `runs` and the rooms below them.
"""
