"""The live view: a worker thread runs the market, and the screen draws its snapshots."""
