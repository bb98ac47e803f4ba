"""Using the machine's cores."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_THREADS = 8
_lock = threading.Lock()
_limits: list[object] = []


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _controller() -> ThreadpoolController:
    # SciPy has its own BLAS, which the controller finds only once it is loaded.
    import scipy.linalg  # noqa: F401

    return ThreadpoolController()


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Our matrices are small: BLAS threads slow them down, and make rounding depend on the number of cores."""
    with _lock:
        _limits.append(_controller().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        # Undone from the newest, whichever thread ends first, so that the last one out restores the original.
        with _lock:
            _limits.pop().restore_original_limits()  # type: ignore[attr-defined]


def in_threads(task: Callable[[Item], Outcome], items: Iterable[Item], most_ahead: int = 0) -> Iterator[Outcome]:
    """The outcomes in order. Only a few are computed ahead, so they need not all fit in memory."""
    threads = min(core_count(), _MOST_THREADS)
    with single_threaded_blas(), ThreadPoolExecutor(threads) as pool:
        started: deque[Future[Outcome]] = deque()
        for item in items:
            started.append(pool.submit(task, item))
            if len(started) > (most_ahead or 2 * threads):
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
