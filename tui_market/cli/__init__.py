"""One module a command: parse, call the library, render. Heavy imports wait until then."""
