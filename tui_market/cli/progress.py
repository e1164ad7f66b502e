"""The progress bars and notes that commands show while they work."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from market_core.base.commands import command_line
from market_core.base.results import Progress
from market_core.scenario.scenario import Scenario
from market_core.sources.options import SimulationProgress
from tui_market.reports.output import progress_bar, remark


@contextmanager
def resumable_runs() -> Iterator[Progress]:
    """A progress bar over many runs. After Ctrl-C it says how to finish them."""
    try:
        with progress_bar("runs") as progress:
            yield progress
    except KeyboardInterrupt:
        remark(f"Stopped. The same command does the rest: {command_line(*sys.argv[1:])}")
        raise


def explain_if_slow(scenario: Scenario) -> bool:
    """Print why the scenario will be slow, if its model says that it will. Return whether so."""
    if reason := scenario.declaration.why_slow(scenario.settings):
        remark(reason)
    return bool(reason)


class ProgressIfSlow(SimulationProgress):
    """For a source that is slow to simulate, say why and draw a bar. Otherwise stay quiet."""

    def during(self, scenario: Scenario) -> AbstractContextManager[Progress | None]:
        return progress_bar("days") if explain_if_slow(scenario) else nullcontext()
