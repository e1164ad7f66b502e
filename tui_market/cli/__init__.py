"""The command line, with one module for each command. `main` lists them.

A command parses its arguments, calls the library, and hands the result to a report. It imports the
library inside its function, so that `--help` stays quick. Only `watch` may load `live`.
"""
