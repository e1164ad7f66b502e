"""Watching numba compile. A kernel that is loaded from the cache on disk is not reported."""

from collections.abc import Callable
from typing import Any

from numba.core import event
from numba.core.caching import NullCache


class CompileWatcher(event.Listener):  # type: ignore[misc]
    """Reports each kernel that starts to compile, and counts the functions that it is made of.

    `on_kernel` gets the kernel's full name, and whether it can be stored on disk. It is called on
    the compiling thread, and if it raises, the kernel is not compiled.
    """

    def __init__(self, on_kernel: Callable[[str, bool], object]) -> None:
        self._on_kernel = on_kernel
        self._depth = 0
        self.functions_done = 0
        """Of the kernel that is being compiled."""

    def start(self) -> None:
        event.register("numba:compile", self)

    def stop(self) -> None:
        event.unregister("numba:compile", self)

    def on_start(self, started: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self.functions_done = 0
            dispatcher = started.data["dispatcher"]
            function = dispatcher.py_func
            can_be_stored = not isinstance(dispatcher._cache, NullCache)
            self._on_kernel(f"{function.__module__}.{function.__name__}", can_be_stored)

    def on_end(self, ended: Any) -> None:
        self._depth -= 1
        self.functions_done += 1
