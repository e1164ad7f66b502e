"""Workers on a dask cluster. dask is optional, so it is imported only to connect."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from market_core.base.errors import InputError, MarketError, quoted
from market_core.base.option_names import option

_CONNECT_SECONDS = 4


@contextmanager
def open_cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """Connect to a scheduler. Yields its executor, and how many jobs to keep submitted."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            f'{option("scheduler")} needs dask. In the checkout, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise MarketError(
            f"No dask scheduler answers at {quoted(address)}. Check that it runs, and its address, "
            "such as tcp://127.0.0.1:8786."
        ) from None
    with _logger_disabled("distributed.client"), client:
        # Enough to keep workers that join later busy, without asking after every run.
        capacity = max(4 * sum(client.nthreads().values()), 512)
        try:
            yield client.get_executor(pure=False), capacity
        except MarketError:
            if client.status == "running":
                raise
            raise MarketError(
                f"The dask scheduler at {quoted(address)} stopped answering. Finished runs are "
                "safe. Start it again, and the same command does the rest."
            ) from None


@contextmanager
def _logger_disabled(name: str) -> Iterator[None]:
    """Silence a logger. dask logs tracebacks for failures that we report in one line."""
    logger = logging.getLogger(name)
    was_disabled = logger.disabled
    logger.disabled = True
    try:
        yield
    finally:
        logger.disabled = was_disabled
