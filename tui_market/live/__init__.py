"""The live view: a worker thread runs the market, and the screen draws its snapshots.

A key in `keys.py` calls `controls/`, which changes the `View` or sends a command through the
`Worker` to `session/`. The session answers with a `Snapshot`, which `panels/` draw.
"""
