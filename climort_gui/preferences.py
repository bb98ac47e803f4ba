"""What the window remembers between runs."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

_MOST_RECENT = 8


def data_folder() -> Path:
    """CLIMORT_HOME moves it, for a portable copy or a test."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("CLIMORT_HOME") or Path(usual) / "Climort")


def _store() -> QSettings:
    return QSettings(str(data_folder() / "preferences.ini"), QSettings.Format.IniFormat)


def recall(name: str, default: str = "") -> str:
    return str(_store().value(name, default))


def remember(name: str, value: str) -> None:
    _store().setValue(name, value)


def recent_projects() -> list[Path]:
    return [Path(each) for each in recall("recent").split("\n") if each]


def note_recent(path: Path) -> None:
    paths = dict.fromkeys([path, *recent_projects()])
    remember("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
