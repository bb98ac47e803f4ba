"""Ask for files, starting in the folder last used."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from climort_engine.common.messages import InputError
from climort_gui import preferences
from climort_gui.session import Session

DATA_FILES = "Data files (*.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xls *.ods *.gz *.zip *.nc *.nc4);;All files (*)"


def _dialog(parent: QWidget, title: str, kinds: str) -> QFileDialog:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folder = next(filter(os.path.isdir, (preferences.recall("folder"), documents)), str(Path.home()))
    return QFileDialog(parent.window(), title, folder, kinds)


def _ask(dialog: QFileDialog) -> list[Path]:
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        preferences.remember("folder", str(paths[0].parent))
    return paths


def ask_to_open(parent: QWidget, title: str, kinds: str = DATA_FILES, several: bool = True) -> list[Path]:
    dialog = _dialog(parent, title, kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles if several else QFileDialog.FileMode.ExistingFile)
    return _ask(dialog)


def ask_to_save(parent: QWidget, name: str, suffix: str) -> Path | None:
    dialog = _dialog(parent, "Save as", f"{suffix.upper()} file (*.{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(" ".join(re.sub(r'[<>:"/\\|?*\x00-\x1f]', " ", name).split())[:100] + f".{suffix}")
    return next(iter(_ask(dialog)), None)


def save_as(parent: QWidget, session: Session, name: str, suffix: str, write: Callable[[Path], object]) -> None:
    """Ask where, write there, and say how it went."""
    if path := ask_to_save(parent, name, suffix):
        try:
            write(path)
        except InputError as error:
            session.complain(error)
        else:
            session.announced.emit(f"Saved {path}", False)
