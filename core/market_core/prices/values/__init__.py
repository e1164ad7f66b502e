"""The third stage: parse a column of cells. Start at `dates` or at `numbers`.

It may use only the modules that all stages share: `cells`, `options` and `vocabulary`.
"""
