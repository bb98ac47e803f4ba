"""The menu bar."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from climort_gui import preferences
from climort_gui.help import show_help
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
    files = window.files
    _add(file, "&New", files.new, _Key.New)
    _add(file, "&Open…", files.open, _Key.Open)
    recent = file.addMenu("Open &recent")
    recent.aboutToShow.connect(partial(_list_recent, recent, window))
    _add(file, "Open the &example", files.open_example)
    file.addSeparator()
    _add(file, "&Save", partial(_save, window, False), _Key.Save)
    _add(file, "Save &as…", partial(_save, window, True), "Ctrl+Shift+S")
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
    _add(help_menu, "&Help on this step", window.show_help, "F1")
    for text, page in (("&What to download", "downloads"), ("&Glossary", "glossary")):
        _add(help_menu, text, partial(show_help, window, page))
    help_menu.addSeparator()
    _add(help_menu, "&About Climort", partial(show_help, window, "about")).setMenuRole(QAction.MenuRole.AboutRole)


def _save(window: MainWindow, ask_where: bool) -> None:
    # A field being typed in is taken only once the focus leaves it.
    if focused := window.focusWidget():
        focused.clearFocus()
    window.files.save(ask_where=ask_where)


def _list_recent(menu: QMenu, window: MainWindow) -> None:
    menu.clear()
    for path in preferences.recent_projects():
        _add(menu, str(path).replace("&", "&&"), partial(window.files.open, path))
    if menu.isEmpty():
        menu.addAction("No project yet").setEnabled(False)


def _ask_focused_widget(method: str) -> None:
    widget = QApplication.focusWidget()
    while widget and not hasattr(widget, method):
        widget = widget.parentWidget()
    if widget:
        getattr(widget, method)()


def _set_appearance(window: MainWindow, name: str) -> None:
    preferences.remember("appearance", name)
    window.restyle()
