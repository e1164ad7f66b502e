"""Printing what the library describes: reports in colour, JSON, warnings and progress.

The words of a report are not here, but in the `summary.py` of the room that makes the result.
Start at `output`. Nothing here imports Textual.
"""
