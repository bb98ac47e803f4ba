"""Keep a copy of unsaved work, and find the copies that a crash left behind."""

import datetime
import secrets
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from climort_engine.common.messages import InputError
from climort_engine.common.saving import replacing
from climort_gui import preferences
from climort_gui.jobs import Job
from climort_gui.project_files import write_project
from climort_gui.session import Session

_DELAY_MS = 4000


class Copy(NamedTuple):
    path: Path

    @property
    def original(self) -> Path | None:
        with suppress(OSError, UnicodeError):
            if text := self.path.with_suffix(".txt").read_text(encoding="utf-8"):
                return Path(text)
        return None

    @property
    def description(self) -> str:
        name = self.original.stem if self.original else "An untitled project"
        with suppress(OSError):
            return f"{name}, as it was on {datetime.datetime.fromtimestamp(self.path.stat().st_mtime):%d %B at %H:%M}"
        return name

    def lock(self) -> QLockFile:
        lock = QLockFile(str(self.path.with_suffix(".lock")))
        # Only the death of its process frees it, however long that has run.
        lock.setStaleLockTime(0)
        return lock

    def delete(self) -> None:
        for path in (self.path, self.path.with_suffix(".txt"), *self.path.parent.glob(f".{self.path.name}.*.part")):
            with suppress(OSError):
                path.unlink()


def _folder() -> Path:
    return preferences.data_folder() / "recovery"


def abandoned_copies() -> list[Copy]:
    """Those that belong to no running Climort."""
    found = []
    for copy in map(Copy, sorted(_folder().glob("*.climort"))):
        if (lock := copy.lock()).tryLock(0):
            lock.unlock()
            found.append(copy)
    return found


class Autosave(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._written = session, session.project
        self._warned = False
        self._take(Copy(_folder() / f"{secrets.token_hex(6)}.climort"))
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.save_now)
        session.changed.connect(self._schedule)

    def adopt(self, copy: Copy) -> None:
        """A recovered copy goes on as this window's own, so that the work is never without one."""
        self.close()
        self._take(copy)

    def save_now(self) -> None:
        session, project, copy = self._session, self._session.project, self._copy
        if session.jobs.get("autosave"):
            return
        self._written = project
        if not session.modified:
            copy.delete()
            return
        original = str(session.path or "").encode("utf-8", "replace")

        def write(_: object) -> None:
            write_project(project, copy.path)
            with replacing(copy.path.with_suffix(".txt")) as file:
                file.write(original)

        session.jobs.start(Job("autosave", write, lambda _: None, self._warn))

    def close(self) -> None:
        self._timer.stop()
        self._copy.delete()
        self._lock.unlock()

    def _take(self, copy: Copy) -> None:
        with suppress(OSError):
            copy.path.parent.mkdir(parents=True, exist_ok=True)
        self._copy, self._lock = copy, copy.lock()
        self._lock.tryLock(0)

    def _schedule(self) -> None:
        unneeded = not self._session.modified and self._copy.path.exists()
        if (unneeded or self._session.project is not self._written) and not self._timer.isActive():
            self._timer.start()

    def _warn(self, error: InputError) -> None:
        if not self._warned:
            self._warned = True
            self._session.complain(InputError(f"No recovery copy can be kept, so save often. {error}"))
