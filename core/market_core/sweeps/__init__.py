"""Many runs at once: grids, pools of workers, measures, and the store of results.

It uses `models` and the rooms below.
"""
