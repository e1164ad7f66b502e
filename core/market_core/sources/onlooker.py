"""Who is told when a source has to be simulated first, whichever tool asked for it."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar

from market_core.base.results import Progress
from market_core.scenario.scenario import Scenario

onlooker: ContextVar[Callable[[Scenario], AbstractContextManager[Progress | None]]] = ContextVar(
    "onlooker", default=lambda scenario: nullcontext()
)
