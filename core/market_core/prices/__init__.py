"""Price files as people really have them.

bytes (`container`) → a grid of text cells (`delimited`, `spreadsheet`) → the header and the role
of each column (`layout`, `assets`) → dates and numbers (`dates`, `numbers`) → a checked series.
"""
