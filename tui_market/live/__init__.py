"""The live view: a worker thread runs the market, and the screen draws its snapshots.

It uses Textual, `charts` and the library.
"""
