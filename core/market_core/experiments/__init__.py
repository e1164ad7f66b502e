"""A tool: the thesis's claims and open questions, as sweeps with rules to judge them.

It uses `sweeps` and the rooms below, and no other tool.
"""
