"""Estimators: arrays in, result objects out.

It uses `base`, and knows nothing of markets or files.
"""
