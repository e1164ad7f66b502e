"""Reading a source: a price file, a stored run or a scenario, each as the same kind of series.

Start at `reading`. This is the only package that uses both `prices` and `runs`.
"""
