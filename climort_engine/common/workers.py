"""Share independent tasks between this process and helper processes.

Small-matrix NumPy code holds the interpreter lock, so threads would not help. This process starts on the tasks
at once and helpers join when they have loaded, so a short job never waits for them.
"""

import multiprocessing
import queue
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from climort_engine.common.parallel import core_count, single_threaded_blas
from climort_engine.common.progress import SILENT, Progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_HELPERS = 7
_SECONDS_ALONE = 0.2
_POLL_SECONDS = 0.05
_sharing = threading.Lock()
_helpers = 0


def allow_helpers(count: int | None = None) -> None:
    """Off until asked for, because a helper imports the main script again, and not every script is ready for that."""
    global _helpers
    _helpers = min(core_count() - 1, _MOST_HELPERS) if count is None else count


def share_out(
    task: Callable[[Item, Progress], Outcome],
    items: Sequence[Item],
    progress: Progress,
    first: Callable[[], object] = lambda: None,
) -> Iterator[tuple[int, Outcome]]:
    """Each item's index and outcome, as they end. The task must be picklable.

    `first` is other work, which this process does while the helpers load.
    """
    waiting = deque(enumerate(items))
    arrived: queue.SimpleQueue[tuple[int, Outcome]] = queue.SimpleQueue()
    finished = threading.Event()
    # A task that shares out work of its own does it alone.
    leading = _sharing.acquire(blocking=False)
    count = min(_helpers, len(items) - 1) if leading else 0
    feeders = [threading.Thread(target=_feed, args=(task, waiting, arrived, finished)) for _ in range(count)]
    try:
        for feeder in feeders:
            feeder.start()
        first()
        remaining = len(items)
        while remaining:
            progress.check()
            if arrived.empty() and (mine := _take(waiting)):
                arrived.put((mine[0], task(mine[1], progress.muted())))
            with suppress(queue.Empty):
                yield arrived.get(timeout=_POLL_SECONDS)
                remaining -= 1
    finally:
        finished.set()
        for feeder in feeders:
            feeder.join()
        if leading:
            _sharing.release()


def _take(waiting: deque[tuple[int, Item]]) -> tuple[int, Item] | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _feed(task: object, waiting: deque[Any], arrived: queue.SimpleQueue[Any], finished: threading.Event) -> None:
    """Keep one helper busy. If it fails, its item goes back, and the leading process meets the error itself."""
    if finished.wait(_SECONDS_ALONE):
        return
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    helper = context.Process(target=_help, args=(theirs,), daemon=True)
    taken = None

    def reply() -> Any:
        while not ours.poll(_POLL_SECONDS):
            if finished.is_set():
                raise EOFError
        return ours.recv()

    try:
        with theirs:
            helper.start()
        reply()
        ours.send(task)
        reply()
        while not finished.is_set() and (taken := _take(waiting)):
            ours.send(taken[1])
            arrived.put((taken[0], reply()))
    except (EOFError, OSError):
        if taken:
            waiting.appendleft(taken)
    finally:
        ours.close()
        if helper.pid:
            helper.kill()
            helper.join()


def _help(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(Exception), single_threaded_blas():
        pipe.send("started")
        task = pipe.recv()
        pipe.send("ready")
        while True:
            pipe.send(task(pipe.recv(), SILENT))
