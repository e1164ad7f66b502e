"""The second stage: where a grid's data begin, and which column is what. Start at `table_layout`.

It may use `values`, to try a sample of each column, and the modules that all stages share:
`cells`, `options` and `vocabulary`.
"""
