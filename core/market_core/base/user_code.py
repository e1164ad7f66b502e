"""Loading a user's Python file, and saying where in it something went wrong."""

import sys
import traceback
from pathlib import Path
from types import ModuleType

from market_core.base.errors import InputError

FAILURES = (Exception, SystemExit)
"""What a user's code may raise without ending the program."""


def load_module(path: Path, source: bytes) -> ModuleType:
    """Run the source of a user's file as a module. Any failure becomes an InputError."""
    module = ModuleType(f"tui_market_user_{path.stem.replace('.', '_')}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses look for it there
    try:
        exec(compile(source, path, "exec"), vars(module))
    except FAILURES as error:
        raise InputError(blame(error, str(path))) from error
    return module


def blame(error: BaseException, file: str | None = None, line: int = 0) -> str:
    """Describe an error in one message, with the place in the user's code where it arose.

    The place is the traceback's last line in `file` or, without a file, in any module's top level.
    If the traceback never enters the file, it is `line`.
    """
    if isinstance(error, SyntaxError) and error.filename:
        return f"{error.filename}, line {error.lineno or 1}: SyntaxError: {error.msg}"
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if (frame.filename == file if file else frame.name == "<module>")
    ]
    place = f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else file
    if line and not frames:  # it could not even be called
        place = f"{file}, line {line}"
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    message = f"{kind}{str(error)[:300]}".removesuffix(": ")
    return f"{place}: {message}" if place else message


def source_location(function: object) -> tuple[str | None, int]:
    """The file and the line where a function is defined, or (None, 0) if it has no source."""
    code = getattr(getattr(function, "func", function), "__code__", None)
    return (code.co_filename, code.co_firstlineno) if code else (None, 0)
