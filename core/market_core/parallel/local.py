"""Worker processes on this machine."""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from market_core.base.user_code import ModelWarning, show_model_warnings
from market_core.base.user_streams import shield_streams

_FILES_PER_WORKER = 8
_OTHER_FILES = 64


def workers_allowed(wanted: int) -> int:
    """How many of the wanted workers the limit on open files allows.

    The limit, which is 256 on macOS, is first raised as far as is needed and permitted.
    """
    if sys.platform == "win32":
        return wanted
    import resource

    limit, hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
    needed = _OTHER_FILES + _FILES_PER_WORKER * wanted
    if limit == resource.RLIM_INFINITY or limit >= needed:
        return wanted
    with suppress(ValueError, OSError):
        raised = needed if hard_limit == resource.RLIM_INFINITY else min(needed, hard_limit)
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard_limit))
        limit = raised
    return max((limit - _OTHER_FILES) // _FILES_PER_WORKER, 1)


def core_count() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class LocalWorkers(Executor):
    """An executor of up to `count` processes, each started when it is first needed.

    Each has a process pool to itself, because in a shared pool one death fails every job.
    """

    def __init__(self, count: int) -> None:
        self._count = count
        self._last_jobs: dict[ProcessPoolExecutor, Future[Any]] = {}
        self._context = multiprocessing.get_context("spawn")
        # Nothing is sent through this pipe. A worker exits when it finds our end closed.
        self._workers_end, self._our_end = self._context.Pipe(duplex=False)
        self._warnings_in, self._warnings_out = self._context.Pipe(duplex=False)
        self._warned: set[str] = set()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Give the job to an idle worker, or start a new one. They must not all be busy."""
        self._pass_on_warnings()
        idle = [worker for worker, job in self._last_jobs.items() if job.done()]
        for worker in idle:
            try:
                self._last_jobs[worker] = worker.submit(fn, *args, **kwargs)
                return self._last_jobs[worker]
            except BrokenExecutor:
                del self._last_jobs[worker]
                worker.shutdown(wait=False)
        assert len(self._last_jobs) < self._count
        pipes = (self._workers_end, self._warnings_out)
        with _current_folder_ignored():
            worker = ProcessPoolExecutor(1, self._context, _start_worker, pipes)
            with _interrupts_blocked():
                self._last_jobs[worker] = worker.submit(fn, *args, **kwargs)
        return self._last_jobs[worker]

    def _pass_on_warnings(self) -> None:
        """Give workers' warnings of a model here, once however many workers met it."""
        while not self._warnings_in.closed and self._warnings_in.poll():
            if (text := self._warnings_in.recv()) not in self._warned:
                self._warned.add(text)
                warnings.warn(text, ModelWarning, 1)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End every worker at once, even in the middle of a job."""
        self._our_end.close()
        for worker in self._last_jobs:
            worker.shutdown(wait, cancel_futures=True)
        self._workers_end.close()
        self._pass_on_warnings()
        self._warnings_in.close()
        self._warnings_out.close()


def _start_worker(pipe: Any, warnings_out: Any) -> None:
    """Make a new worker ignore Ctrl-C, and exit once its parent closes the pipe or is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    shield_streams()
    show_model_warnings(warnings_out.send)

    def wait_for_parent() -> None:
        with suppress(EOFError, OSError):
            pipe.recv()
        os._exit(0)

    threading.Thread(target=wait_for_parent, daemon=True).start()


@contextmanager
def _current_folder_ignored() -> Iterator[None]:
    """Keep a starting Python from taking a file such as random.py here for its own module."""
    if "PYTHONSAFEPATH" in os.environ:
        yield
        return
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        os.environ.pop("PYTHONSAFEPATH", None)


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """Block Ctrl-C. A new process inherits this, so its imports cannot be interrupted."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
