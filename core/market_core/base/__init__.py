"""Small tools that every other package uses: errors, array types, seeds, results, the checking
of arguments, the decoding of text, and safe writing to disk.

It imports nothing else from `market_core`.
"""
