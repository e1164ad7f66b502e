"""A `Chart`, drawn in the terminal or by matplotlib.

It uses the library and `wording`, and never Textual.
"""
