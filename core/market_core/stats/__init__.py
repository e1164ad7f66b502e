"""Estimators, which take arrays and return numbers or result objects.

Start at `table.py`, where the statistics are declared and explained. This package uses `base`, and
reads no files and runs no markets.
"""
