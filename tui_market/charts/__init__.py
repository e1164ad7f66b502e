"""Draw the library's `Chart` descriptions in the terminal.

`terminal` draws on a `canvas` of characters, for the live view and the reports alike.
Nothing here imports Textual.
"""
