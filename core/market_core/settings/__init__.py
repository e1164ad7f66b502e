"""Scenarios: parameters, distributions, events, files and presets."""
