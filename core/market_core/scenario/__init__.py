"""The words of a scenario: parameters, distributions, events, and where presets are.

It uses `base`, and knows no model.
"""
