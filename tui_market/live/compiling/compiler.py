"""The app's side of compiling: its own progress, and the background process."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from market_core.kernels.compiling import CompileWatcher


class Compiler:
    """Follows what the app compiles, and tells the background process to leave that out."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._watcher: CompileWatcher | None = None
        self.can_store = True
        """False once a kernel has found no folder to be stored in."""

    def start_background(self, preset: str) -> None:
        """Start on the presets that follow this one. Inside a running Textual app, that fails."""
        if os.environ.get("TUI_MARKET_NO_PRECOMPILE"):
            return
        with suppress(OSError, ValueError):  # each engine is then compiled when it is needed
            self._process = subprocess.Popen(
                # -P keeps files in the user's working folder from being imported.
                [sys.executable, "-P", "-m", "tui_market.live.compiling.background", preset],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),  # on Windows
            )

    def watch(self, on_compile: Callable[[], object]) -> None:
        """Call `on_compile` whenever the app starts on a kernel. This imports numba."""
        from market_core.kernels.compiling import CompileWatcher

        def on_kernel(name: str, can_be_stored: bool) -> None:
            self.can_store = can_be_stored
            self._tell(name)
            on_compile()

        self._watcher = CompileWatcher(on_kernel)
        self._watcher.start()

    def market_started(self) -> None:
        """Let the background process begin, if it is still waiting to hear of a kernel."""
        self._tell("")

    @property
    def functions_done(self) -> int:
        """How many of the functions in the app's present kernel have been compiled."""
        return self._watcher.functions_done if self._watcher else 0

    def _tell(self, line: str) -> None:
        if self._process and self._process.stdin:
            with suppress(OSError):  # it has finished, or failed
                self._process.stdin.write(f"{line}\n".encode())
