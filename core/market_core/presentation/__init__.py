"""What results show, apart from where it is shown.

A result describes itself as a `Summary` of words, tables and `Chart`s. `text`, `html` and `figure`
give that description its forms, and `Presentable` offers them as methods of the result. The
terminal program prints the same descriptions.
"""
