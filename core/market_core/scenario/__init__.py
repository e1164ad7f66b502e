"""Scenarios: a scenario names a model, and gives its settings and the events that will happen.

Start with `scenario.py`. A model declares its `parameters` in a `declaration`, and the `register`
finds it by name. `files` reads and writes TOML, and `presets` are scenarios that have a name.
"""
