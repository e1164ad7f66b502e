"""Name an option as the user would write it: a keyword in Python, a flag on the command line."""

from collections.abc import Iterator
from contextlib import contextmanager

_FLAGS_UNLIKE_THEIR_KEYWORDS = {"start": "--from", "end": "--to", "settings": "--set"}

_on_command_line = False


@contextmanager
def on_command_line() -> Iterator[None]:
    """Make messages name flags, in every thread, until the block ends."""
    global _on_command_line
    before, _on_command_line = _on_command_line, True
    try:
        yield
    finally:
        _on_command_line = before


def is_command_line() -> bool:
    return _on_command_line


def option(keyword: str, value: object = None) -> str:
    """An option for a message, perhaps with a value. Call it when the message is made.

    | Call                        | Command line     | Python           |
    | `option("date_column")`     | `--date-column`  | `date_column=`   |
    | `option("kind", "returns")` | `--kind returns` | `kind="returns"` |
    | `option("quick", True)`     | `--quick`        | `quick=True`     |
    """
    if not _on_command_line:
        written = f'"{value}"' if isinstance(value, str) else "" if value is None else value
        return f"{keyword}={written}"
    flag = _FLAGS_UNLIKE_THEIR_KEYWORDS.get(keyword, "--" + keyword.replace("_", "-"))
    return flag if value is None or value is True else f"{flag} {value}"


def setting(key: str, value: object) -> str:
    """A scenario's setting for a message: `--set agents=50`, or in Python `agents=50`."""
    return f"--set {key}={value}" if _on_command_line else option(key, value)
