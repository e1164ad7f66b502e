"""One module a command: parse, call the library, report. Heavy imports wait until then.

It may use everything, but only `watch` may load `live`.
"""
