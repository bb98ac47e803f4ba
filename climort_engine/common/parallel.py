"""Using the machine's cores."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_THREADS = 8
_lock = threading.Lock()
_users = 0
_limit: Any = None


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _controller() -> ThreadpoolController:
    # SciPy has its own BLAS, which the controller finds only once it is loaded.
    import scipy.linalg  # noqa: F401

    return ThreadpoolController()


def _in_passing_thread(change: Callable[[], Outcome]) -> Outcome:
    """threadpoolctl obeys only the first thread that sets a limit, while it lives. To Python, Qt's live for ever."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(change).result()


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Our matrices are small: BLAS threads slow them down, and make rounding depend on the number of cores."""
    global _users, _limit
    with _lock:
        if not _users:
            _limit = _in_passing_thread(partial(_controller().limit, limits=1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _in_passing_thread(_limit.restore_original_limits)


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
