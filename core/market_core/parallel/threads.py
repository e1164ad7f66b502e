"""Run many jobs in threads. The kernels release the GIL, so threads use every core."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from market_core.base.results import Progress

Job = TypeVar("Job")
Answer = TypeVar("Answer")


def in_threads(
    work: Callable[[Job], Answer], jobs: Sequence[Job], progress: Progress | None
) -> list[Answer]:
    """Return `work(job)` for each job, in order."""
    answers = []
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        for each in pool.map(work, jobs):
            answers.append(each)
            if progress:
                progress(len(answers), len(jobs))
    finally:
        pool.shutdown(cancel_futures=True)
    return answers
