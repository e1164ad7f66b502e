"""Loading a user's Python file, and saying where in it something went wrong."""

import re
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any, TypeVar

from market_core.base.errors import InputError, InputWarning
from market_core.base.neighbours import USER_PREFIX, Neighbours

FAILURES = (Exception, SystemExit)
"""What a user's code may raise without ending the program."""

_Function = TypeVar("_Function", bound=Callable[..., Any])
_callers: set[CodeType] = set()
_loading: set[tuple[int, str]] = set()
"""The files that are being loaded, each with its thread."""


class ModelWarning(InputWarning):
    """A market runs, but its results may mislead, because of the user's model or strategy."""


def warn_user(message: str) -> None:
    """Give a `ModelWarning`, which a command prints and a Python program can filter."""
    warnings.warn(message, ModelWarning, stacklevel=2)


def show_model_warnings(show: Callable[[str], object]) -> None:
    """Give each `InputWarning`, such as a model's, to `show`, once. Others are shown as before."""
    show_others, shown = warnings.showwarning, set()

    def show_warning(message: Any, category: type[Warning], *more: Any, **named: Any) -> None:
        if not issubclass(category, InputWarning):
            show_others(message, category, *more, **named)
        elif str(message) not in shown:
            shown.add(str(message))
            show(str(message))

    warnings.showwarning = show_warning


def calls_user_code(function: _Function) -> _Function:
    """Mark a function for `is_user_code_running`. It is not wrapped, so it is no slower."""
    _callers.add(function.__code__)
    return function


def is_user_code_running() -> bool:
    """Whether the caller was reached through a user's code."""
    frame: FrameType | None = sys._getframe()
    while frame:
        if frame.f_code in _callers or str(frame.f_globals.get("__name__")).startswith(USER_PREFIX):
            return True
        frame = frame.f_back
    return False


@contextmanager
def loading(name: str) -> Iterator[None]:
    """Refuse to load a user's file from within itself, which would never end."""
    key = (threading.get_ident(), name)
    if key in _loading:
        raise InputError(
            f'{Path(name).name} loads itself. Put that line under: if __name__ == "__main__":'
        )
    _loading.add(key)
    try:
        yield
    finally:
        _loading.remove(key)


@calls_user_code
def load_module(path: Path, source: bytes) -> ModuleType:
    """Run the source of a user's file as a module. Any failure becomes an InputError."""
    with loading(str(path)):
        try:
            return Neighbours(path).load_main(source)
        except FAILURES as error:
            if isinstance(error, InputError) and str(error).startswith(f"{path} is not text"):
                raise  # no line of it has run
            raise InputError(blame(error, str(path))) from error


def defines_strategy(source: bytes) -> bool:
    """Whether a Python file seems to define `strategy`. It is not run."""
    plain = source.translate(None, b"\0\xef\xbb\xbf\xfe\xff")  # whatever its encoding
    return bool(re.search(rb"^(def +strategy *\(|strategy *[:=])", plain, re.MULTILINE))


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
    try:
        message = f"{kind}{str(error)[:300]}".removesuffix(": ")
    except FAILURES:  # the user's own class of error may be faulty too
        message = type(error).__name__
    return f"{place}: {message}" if place else message


def source_location(function: object) -> tuple[str | None, int]:
    """The file and the line where a function is defined, or (None, 0) if it has no source."""
    code = getattr(getattr(function, "func", function), "__code__", None)
    return (code.co_filename, code.co_firstlineno) if code else (None, 0)
