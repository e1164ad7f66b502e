"""Estimators: arrays in, result objects out."""
