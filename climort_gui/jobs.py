"""Run engine tasks in QThread workers."""

import math
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, QThread, Signal, Slot

from climort_engine.common.messages import OUT_OF_MEMORY, InputError
from climort_engine.common.progress import Cancelled, Progress


@dataclass(eq=False)
class Job:
    name: str
    task: Callable[[Progress], Any]
    on_done: Callable[[Any], None]
    on_failed: Callable[[InputError], None]
    fraction: float = 0.0
    text: str = "Starting"
    shared: list[Any] = field(default_factory=list)
    """The unfinished results handed out so far."""
    cancelled: threading.Event = field(default_factory=threading.Event)
    started: float = field(default_factory=time.monotonic)

    @property
    def time_left(self) -> str:
        """In words; empty until the pace is known."""
        spent = time.monotonic() - self.started
        if spent < 3 or not 0.12 < self.fraction < 1:
            return ""
        seconds = spent * (1 - self.fraction) / self.fraction
        return f"about {seconds / 60:.0f} min left" if seconds > 90 else f"about {5 * math.ceil(seconds / 5)} s left"


class _Worker(QThread):
    stepped = Signal(object, float, str)
    shared = Signal(object, object)
    ended = Signal(object)

    def __init__(self, job: Job) -> None:
        super().__init__()
        self.job = job
        self.result: Any = None
        self.error: BaseException | None = None
        # macOS gives a thread half a megabyte, which LAPACK and deep imports overrun.
        self.setStackSize(16 * 2**20)

    def run(self) -> None:
        job = self.job
        progress = Progress(
            lambda fraction, text: self.stepped.emit(job, fraction, text),
            lambda result: self.shared.emit(job, result),
            job.cancelled.is_set,
        )
        try:
            self.result = job.task(progress)
        except (Exception, Cancelled) as error:
            self.error = error
        self.ended.emit(job)


class Jobs(QObject):
    """At most one job of each name. Once cancelled or superseded, a job is never heard from again."""

    changed = Signal()
    progressed = Signal(str)
    shared = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._current: dict[str, Job] = {}
        # Destroying a running QThread aborts the process, so even abandoned workers are kept until they end.
        self._workers: dict[Job, _Worker] = {}

    def get(self, name: str) -> Job | None:
        return self._current.get(name)

    @property
    def names(self) -> list[str]:
        return list(self._current)

    @property
    def idle(self) -> bool:
        return not self._workers

    def start(self, job: Job) -> None:
        if superseded := self._current.get(job.name):
            superseded.cancelled.set()
        self._current[job.name] = job
        self._workers[job] = worker = _Worker(job)
        for signal, slot in ((worker.stepped, self._step), (worker.shared, self._share), (worker.ended, self._end)):
            signal.connect(slot, Qt.ConnectionType.QueuedConnection)
        worker.start()
        self.changed.emit()

    def cancel(self, name: str) -> None:
        if job := self._current.pop(name, None):
            job.cancelled.set()
            self.changed.emit()

    def shut_down(self) -> None:
        for name in self.names:
            self.cancel(name)
        for worker in self._workers.values():
            worker.wait()
        self._workers.clear()

    @Slot(object, float, str)
    def _step(self, job: Job, fraction: float, text: str) -> None:
        if not job.cancelled.is_set():
            job.fraction, job.text = fraction, text
            self.progressed.emit(job.name)

    @Slot(object, object)
    def _share(self, job: Job, result: object) -> None:
        if not job.cancelled.is_set():
            job.shared.append(result)
            self.shared.emit(job.name)

    @Slot(object)
    def _end(self, job: Job) -> None:
        if (worker := self._workers.pop(job, None)) is None:
            return
        worker.wait()
        if job.cancelled.is_set():
            return
        del self._current[job.name]
        if worker.error is None:
            job.on_done(worker.result)
        elif isinstance(worker.error, InputError):
            job.on_failed(worker.error.with_traceback(None))
        elif isinstance(worker.error, MemoryError):
            job.on_failed(InputError(OUT_OF_MEMORY))
        else:
            job.on_failed(InputError("Climort met an error that it did not expect. Your work is unchanged."))
            sys.excepthook(type(worker.error), worker.error, worker.error.__traceback__)
        self.changed.emit()
