"""The third stage: a column of cells to `dates` or to `numbers`.

It may use only the modules that all stages share: `cells`, `options` and `vocabulary`.
"""
