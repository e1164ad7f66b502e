"""Keeping users' code away from a command's standard output and input.

The streams look at who is calling when they are used, so code that leaves them alone pays nothing.
Only commands and workers set this up. A script's own streams are never touched.
"""

import io
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

from market_core.base.errors import InputError
from market_core.base.user_code import is_user_code_running


class _Switch:
    """A stream that is one thing to the product, and another to users' code."""

    def __init__(self, ours: Any, theirs: Callable[[], Any]) -> None:
        self._ours, self._theirs = ours, theirs

    def __getattr__(self, name: str) -> Any:
        return getattr(self._theirs() if is_user_code_running() else self._ours, name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.readline, "")


class _NoInput(io.StringIO):
    """Standard input as users' code finds it."""

    def read(self, *_: Any) -> NoReturn:
        raise InputError("a strategy or a model cannot read the keyboard or standard input")

    readline = readlines = read

    @property
    def buffer(self) -> Any:
        return self


def _breakpoint(*arguments: Any, **keywords: Any) -> Any:
    if is_user_code_running():
        raise InputError("breakpoint() cannot stop a command (to debug, run it from Python)")
    return sys.__breakpointhook__(*arguments, **keywords)


def shield_streams() -> None:
    """From now on, what users' code prints goes to standard error, and it can read no input."""
    if sys.stdout is not None and not isinstance(sys.stdout, _Switch):
        is_original = sys.stdout is sys.__stdout__ and sys.__stderr__ is not None
        output = _Switch(_moved_output() if is_original else sys.stdout, lambda: sys.stderr)
        vars(sys).update({"stdout": output} | ({"__stdout__": output} if is_original else {}))
    if sys.stdin is not None and not isinstance(sys.stdin, _Switch):
        vars(sys).update(stdin=_Switch(sys.stdin, _NoInput))
    sys.breakpointhook = _breakpoint


def _moved_output() -> io.TextIOWrapper:
    """Standard output on a new descriptor.

    Compiled code and child processes write to descriptor 1, which then leads to standard error.
    """
    old = sys.stdout
    old.flush()
    moved = os.fdopen(os.dup(1), "w", encoding=old.encoding, errors=old.errors)
    if os.environ.get("PYTHONUNBUFFERED"):
        moved.reconfigure(line_buffering=True)
    os.dup2(2, 1)
    return moved
