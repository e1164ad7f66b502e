"""The background process, which fills numba's cache by running a day of every built-in preset.

On standard input, the app names each kernel that it compiles itself, and sends an empty line once
its market has started. The system closes that pipe however the app ends, and this process with it.
"""

import os
import sys
import threading
from collections.abc import Container, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from market_core.scenario.scenario import Scenario


class _LeftToTheApp(Exception):
    """The app is compiling the kernel that a scenario needs."""


def rehearsals(watched: str) -> "Iterator[Scenario]":
    """A day of each preset, from the one after `watched`, with an order where a guest may trade."""
    from market_core.scenario.files import load_scenario
    from market_core.scenario.presets import DEFAULT_PRESET, builtin_paths

    paths = builtin_paths()
    names = list(paths)
    after = names.index(watched) + 1 if watched in names else 0
    order = {"day": 0, "hold": 1}
    for name in names[after:] + names[:after]:
        scenario = load_scenario(paths[name])
        events = [order] if scenario.declaration.takes_guest else []
        yield scenario.replace(seed=0, days=1, events=events)
    # Users' own scenarios may fill a guest's order by auction, which no preset does.
    yield load_scenario(paths[DEFAULT_PRESET], seed=0, days=1, events=[order], guest_fill="auction")


def compile_engines(watched: str, left_to_the_app: Container[str]) -> None:
    """Compile every kernel that the rehearsals need, but for those that the app has taken on."""
    from market_core.kernels.compiling import CompileWatcher
    from market_core.models.market import create_market

    def on_kernel(name: str, can_be_stored: bool) -> None:
        if not can_be_stored:
            sys.exit()  # the app could never load it
        if name in left_to_the_app:
            raise _LeftToTheApp

    def has_run(scenario: "Scenario") -> bool:
        with suppress(_LeftToTheApp):
            list(create_market(scenario).batches(1))
            return True
        return False

    watcher = CompileWatcher(on_kernel)
    watcher.start()
    try:
        put_off = [scenario for scenario in rehearsals(watched) if not has_run(scenario)]
        for scenario in put_off:  # the app's kernel may be stored by now, and others follow it
            has_run(scenario)
    finally:
        watcher.stop()


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(19)
    left_to_the_app: set[str] = set()
    has_heard = threading.Event()

    def listen() -> None:
        for line in sys.stdin:
            left_to_the_app.add(line.strip())
            has_heard.set()
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    has_heard.wait()
    try:
        compile_engines(sys.argv[1], left_to_the_app)
    finally:
        os._exit(0)  # an orderly exit would wait for the thread that reads standard input


if __name__ == "__main__":
    main()
