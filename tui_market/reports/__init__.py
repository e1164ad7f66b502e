"""Printing results as words, tables and charts, with one module for each command.

Start at `output`, which has the pieces that every report is made of. Reports use `charts` and the
library, and never Textual.
"""
