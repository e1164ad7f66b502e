"""A pool of workers: local processes, a dask cluster, or an executor that the caller brings."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from market_core.base.errors import InputError, MarketError
from market_core.base.option_names import option
from market_core.parallel.cluster import open_cluster
from market_core.parallel.local import LocalWorkers, core_count, workers_allowed

Outcome = TypeVar("Outcome")

_MAX_WORKERS = 1024


class Pool(NamedTuple):
    """An executor, with how much work it takes at once and anything the user should know."""

    executor: Executor
    capacity: int
    """How many jobs to keep submitted at once."""
    warnings: tuple[str, ...] = ()


@contextmanager
def open_pool(
    workers: int | None = None, scheduler: str | None = None, executor: Executor | None = None
) -> Iterator[Pool]:
    """Use the executor if one is given, else the cluster at `scheduler`, else local workers.

    Without `workers`, there is one local worker for each core.
    """
    if scheduler and (workers is not None or executor):
        raise InputError(
            f"Give {option('workers' if workers is not None else 'executor')} or "
            f"{option('scheduler')}, not both: a cluster has its own workers."
        )
    count = min(core_count(), _MAX_WORKERS) if workers is None else workers
    if not 1 <= count <= _MAX_WORKERS:
        raise InputError(f"workers must be a whole number from 1 to {_MAX_WORKERS:,}; got {count}.")
    if executor:
        yield Pool(executor, 2 * count if workers else 256)
    elif scheduler:
        with open_cluster(scheduler) as (remote, capacity):
            yield Pool(remote, capacity)
    else:
        allowed = workers_allowed(count)
        warning = (
            f"the limit on open files allows {allowed} of the {count} workers. "
            "Raise it with ulimit -n."
        )
        with LocalWorkers(allowed) as local:
            yield Pool(local, allowed, (warning,) if allowed < count else ())


def mapped(
    pool: Pool, function: Callable[[Any], Outcome], items: Iterable[Any]
) -> Iterator[Outcome]:
    """Yield `function(item)` for each item in order, submitting no more than the pool takes."""
    waiting = deque(items)
    futures: deque[Future[Outcome]] = deque()
    try:
        while waiting or futures:
            running = [future for future in futures if not future.done()]
            while waiting and len(running) < pool.capacity:
                futures.append(pool.executor.submit(function, waiting.popleft()))
                running.append(futures[-1])
            if futures[0].done():
                yield futures.popleft().result()
            else:
                wait(running, return_when=FIRST_COMPLETED)
    except (BrokenExecutor, CancelledError, OSError, RuntimeError) as error:
        raise MarketError(
            f"A worker failed ({str(error)[:200]}). Check the workers' memory and installation; "
            'a script needs `if __name__ == "__main__":`.'
        ) from None
    finally:
        for future in futures:
            future.cancel()
