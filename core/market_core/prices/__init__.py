"""Read price files, in the many forms that vendors give them, into checked series.

Start at `reading`. A file passes through four stages: `formats` turns its bytes into a grid of
cells, `layout` finds which column is what, `values` turns cells into dates and numbers, and
`checks` sorts the rows and looks for faults. `table` takes one grid through the second and third
stages, and `extraction` cuts it into series and has them checked.

This package may use `base`, and knows nothing of markets, runs or scenarios.
"""
