"""Starting, resuming, storing and rewinding a run: one simulation of a scenario.

Start at `running`, which has `run`, `resume` and `open_run`. A run is stored by `writer`, read by
`folder` and continued by `recovery`; `tables` has the file formats. The live view steers and
rewinds a market through `timeline`. Nothing here knows of price files.
"""
