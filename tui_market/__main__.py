import os
import sys

if __name__ == "__main__":
    # `python -m` looks in the current folder first, where a user's random.py would break numpy.
    here = os.getcwd()  # noqa: PTH109 (pathlib would be imported from here too)
    if sys.path[0] == here and not __file__.startswith(f"{here}{os.sep}tui_market"):
        del sys.path[0]

    from tui_market.cli.main import main

    main()
