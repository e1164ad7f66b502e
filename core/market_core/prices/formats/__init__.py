"""The first stage: bytes to grids of text cells, whatever the kind of file. Start at `detection`.

It may use `values`, to tell a decimal comma from a separator, and the modules that all stages
share: `cells`, `options` and `vocabulary`.
"""
