"""The markets themselves: one interface (`market.py`), and a folder for each built-in model.

Only this room and the thesis's experiments may name a model. Other code asks a model's declaration,
which `scenario` holds.
"""
