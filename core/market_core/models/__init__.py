"""The market interface, the register, and a folder for each model. A `Scenario` is a model with
its settings.

It uses `settings` and `base`. Only this room and `experiments` may name a model.
"""
