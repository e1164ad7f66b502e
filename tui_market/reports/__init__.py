"""Results in words, tables and charts: one module a command.

It uses `charts` and the library, and never Textual.
"""
