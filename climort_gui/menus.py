"""The menu bar."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox

from climort_engine import __version__
from climort_gui import preferences
from climort_gui.panes.start import open_example, start_anew
from climort_gui.steps import STEPS
from climort_gui.theme import APPEARANCES

if TYPE_CHECKING:
    from climort_gui.window import MainWindow

_Key = QKeySequence.StandardKey


def _add(menu: QMenu, text: str, act: Callable[[], object], shortcut: _Key | str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(shortcut))
    action.triggered.connect(lambda: act())
    return action


def add_menus(window: MainWindow) -> None:
    bar = window.menuBar()
    file = bar.addMenu("&File")
    _add(file, "&New", lambda: start_anew(window.session, window.go_to), _Key.New)
    _add(file, "Open the &example", lambda: open_example(window.session, window.go_to))
    file.addSeparator()
    _add(file, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    edit = bar.addMenu("&Edit")
    for text, method, key in (
        ("Cu&t", "cut", _Key.Cut),
        ("&Copy", "copy", _Key.Copy),
        ("&Paste", "paste", _Key.Paste),
        ("Select &all", "selectAll", _Key.SelectAll),
    ):
        _add(edit, text, partial(_ask_focused_widget, method), key)

    view = bar.addMenu("&View")
    for number, step in enumerate(STEPS, 1):
        _add(view, step.title, partial(window.go_to, step.title), f"Ctrl+{number}")
    view.addSeparator()
    appearances = QActionGroup(view)
    for name, text in APPEARANCES.items():
        action = _add(view, text, partial(_set_appearance, window, name))
        action.setCheckable(True)
        action.setChecked(name == preferences.recall("appearance", "system"))
        appearances.addAction(action)

    help_menu = bar.addMenu("&Help")
    about = f"Climort {__version__}\n\nIt implements the models of Min, Li, Nagler and Li (arXiv 2506.00561)."
    _add(help_menu, "&About Climort", lambda: QMessageBox.about(window, "About Climort", about))


def _ask_focused_widget(method: str) -> None:
    widget = QApplication.focusWidget()
    while widget and not hasattr(widget, method):
        widget = widget.parentWidget()
    if widget:
        getattr(widget, method)()


def _set_appearance(window: MainWindow, name: str) -> None:
    preferences.remember("appearance", name)
    window.restyle()
