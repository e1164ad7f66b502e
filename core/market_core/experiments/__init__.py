"""Experiments that test the claims of H. J. Blok's thesis, and answer the questions it left open.

An experiment is some sweeps and a function that draws conclusions from them. `experiment` defines
its parts, `verdicts` holds the rules of judgement, and `reproducing` runs it. The experiments
themselves are in `thesis` and `questions`. `summary` and `report_files` describe the result.

This package uses `sweeps` and the packages below it, and no other tool.
"""
