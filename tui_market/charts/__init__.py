"""Draw the library's `Chart` descriptions, in the terminal or with matplotlib.

`terminal` draws on a `canvas` of characters, for the live view and the reports alike. `figure`
saves an image. Nothing here imports Textual.
"""
