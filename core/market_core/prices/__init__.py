"""Price files as people really have them, read into checked series. Start at `reading`.

The stages: `formats` (bytes to cells) → `layout` (which column is what) → `values` (cells to dates
and numbers) → `checks`. `extraction` takes one grid through the last three.

It may use `base`, and knows nothing of markets, runs or scenarios.
"""
