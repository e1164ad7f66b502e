"""Where a sweep's runs are done: local processes, a dask cluster, or any executor."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, TypeVar

from market_core.base.errors import InputError, MarketError, quoted

Outcome = TypeVar("Outcome")

_MAX_WORKERS = 1024
_CONNECT_SECONDS = 4
_FILES_PER_WORKER, _OTHER_FILES = 8, 64


class Pool(NamedTuple):
    executor: Executor
    capacity: int
    """How many runs to keep submitted."""
    warnings: tuple[str, ...] = ()


@contextmanager
def open_pool(
    workers: int | None = None, scheduler: str | None = None, executor: Executor | None = None
) -> Iterator[Pool]:
    if scheduler and (workers is not None or executor):
        raise InputError("Give --workers or --scheduler, not both: a cluster has its own workers.")
    count = min(core_count(), _MAX_WORKERS) if workers is None else workers
    if not 1 <= count <= _MAX_WORKERS:
        raise InputError(f"workers must be a whole number from 1 to {_MAX_WORKERS:,}; got {count}.")
    if executor:
        yield Pool(executor, 2 * count if workers else 256)
    elif scheduler:
        with _open_cluster(scheduler) as pool:
            yield pool
    else:
        allowed = workers_allowed(count)
        fewer = (
            f"the limit on open files allows {allowed} of the {count} workers. "
            "Raise it with ulimit -n."
        )
        with LocalWorkers(allowed) as local:
            yield Pool(local, allowed, (fewer,) if allowed < count else ())


def mapped(
    pool: Pool, function: Callable[[Any], Outcome], items: Iterable[Any]
) -> Iterator[Outcome]:
    """Each item's outcome, in order, with no more submitted than the pool can take."""
    waiting, futures = deque(items), deque[Future[Outcome]]()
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


def workers_allowed(wanted: int) -> int:
    """Raise the limit on open files, which is 256 on macOS, as far as is needed and allowed."""
    if sys.platform == "win32":
        return wanted
    import resource

    limit, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    needed = _OTHER_FILES + _FILES_PER_WORKER * wanted
    if limit == resource.RLIM_INFINITY or limit >= needed:
        return wanted
    with suppress(ValueError, OSError):
        raised = needed if most == resource.RLIM_INFINITY else min(needed, most)
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, most))
        limit = raised
    return max((limit - _OTHER_FILES) // _FILES_PER_WORKER, 1)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalWorkers(Executor):
    """A pool of one process for each worker: in a shared pool, one death fails every run."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._lanes: dict[ProcessPoolExecutor, Future[Any]] = {}
        self._context = multiprocessing.get_context("spawn")
        self._lifeline, self._our_end = self._context.Pipe(duplex=False)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        for lane in [lane for lane, last in self._lanes.items() if last.done()]:
            try:
                self._lanes[lane] = lane.submit(fn, *args, **kwargs)
                return self._lanes[lane]
            except BrokenExecutor:
                del self._lanes[lane]
                lane.shutdown(wait=False)
        assert len(self._lanes) < self._count
        lane = ProcessPoolExecutor(1, self._context, _start_worker, (self._lifeline,))
        with _interrupts_blocked():
            self._lanes[lane] = lane.submit(fn, *args, **kwargs)
        return self._lanes[lane]

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._our_end.close()
        for lane in self._lanes:
            lane.shutdown(wait, cancel_futures=True)
        self._lifeline.close()


def _start_worker(lifeline: Any) -> None:
    """A worker ends at once when its parent lets go, or is killed. Ctrl-C is the parent's."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait_for_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    threading.Thread(target=wait_for_parent, daemon=True).start()


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A new process inherits this, so that Ctrl-C cannot hit it in the middle of its imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _open_cluster(address: str) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs dask. In the checkout, run: pip install ".[cluster]"'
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
            yield Pool(client.get_executor(pure=False), capacity)
        except MarketError:
            if client.status == "running":
                raise
            raise MarketError(
                f"The dask scheduler at {quoted(address)} stopped answering. Finished runs are "
                "safe. Start it again, and the same command does the rest."
            ) from None


@contextmanager
def _logger_disabled(name: str) -> Iterator[None]:
    """dask logs tracebacks for what we say in a line."""
    logger = logging.getLogger(name)
    before, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = before
