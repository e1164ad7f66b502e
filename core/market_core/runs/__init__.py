"""Starting, resuming, storing and rewinding a run.

It uses `models` and the rooms below, and knows nothing of price files.
"""
