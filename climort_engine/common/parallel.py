"""Using the machine's cores."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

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
