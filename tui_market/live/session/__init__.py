"""The market's side of the live view, which runs on the worker thread and knows no screen.

Start with `session.py`, which joins the other modules.
"""
