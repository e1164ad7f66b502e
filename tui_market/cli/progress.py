"""A progress bar for the commands that keep what they have finished."""

from collections.abc import Iterator
from contextlib import contextmanager

from market_core.base.results import Progress
from tui_market.reports.output import progress_bar, remark


@contextmanager
def resumable_runs() -> Iterator[Progress]:
    try:
        with progress_bar("runs") as progress:
            yield progress
    except KeyboardInterrupt:
        remark("Stopped. The same command does the rest.")
        raise
