"""The menu bar."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu

from climort_gui import preferences
from climort_gui.help import show_help
from climort_gui.project_files import ProjectFiles
from climort_gui.run_picker import RunPicker
from climort_gui.session import Session
from climort_gui.steps import STEPS
from climort_gui.theme import APPEARANCES

_Key = QKeySequence.StandardKey


def _add(menu: QMenu, text: str, act: Callable[[], object], shortcut: _Key | str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(shortcut))
    action.triggered.connect(lambda: act())
    return action


class Commands(NamedTuple):
    """What the menus can ask of the window."""

    files: ProjectFiles
    runs: RunPicker
    go_to: Callable[[str], None]
    show_help: Callable[[], None]
    restyle: Callable[[], None]
    go_on: Callable[[], None]
    go_back: Callable[[], None]
    move_tab: Callable[[int], None]


def add_menus(window: QMainWindow, session: Session, commands: Commands) -> None:
    bar = window.menuBar()
    file = bar.addMenu("&File")
    files = commands.files
    _add(file, "&New", files.new, _Key.New)
    _add(file, "&Open…", files.open, _Key.Open)
    recent = file.addMenu("Open &recent")
    recent.aboutToShow.connect(partial(_list_recent, recent, files))
    _add(file, "Open the &example", files.open_example)
    file.addSeparator()
    _add(file, "&Save", partial(_save, window, files, False), _Key.Save)
    _add(file, "Save &as…", partial(_save, window, files, True), "Ctrl+Shift+S")
    file.addSeparator()
    _add(file, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    edit = bar.addMenu("&Edit")
    undo, redo = _add(edit, "&Undo", session.undo, _Key.Undo), _add(edit, "&Redo", session.redo, _Key.Redo)
    # Named only while the menu is open, so that the shortcuts are never left disabled.
    edit.aboutToShow.connect(lambda: _name_step(undo, "&Undo", session.history.undoes))
    edit.aboutToShow.connect(lambda: _name_step(redo, "&Redo", session.history.redoes))
    for action in (undo, redo):
        edit.aboutToHide.connect(partial(action.setEnabled, True))
    edit.addSeparator()
    for text, method, key in (
        ("Cu&t", "cut", _Key.Cut),
        ("&Copy", "copy", _Key.Copy),
        ("&Paste", "paste", _Key.Paste),
        ("Select &all", "selectAll", _Key.SelectAll),
    ):
        _add(edit, text, partial(_ask_focused_widget, method), key)

    runs = bar.addMenu("&Runs")
    _add(runs, "&New run", commands.runs.copy_run, "Ctrl+D")
    _add(runs, "&Rename this run…", commands.runs.rename_run)
    _add(runs, "&Delete this run", commands.runs.delete_run)
    _add(runs, "&Compare runs", partial(commands.go_to, "Compare"), "Ctrl+8")

    view = bar.addMenu("&View")
    for number, step in enumerate(STEPS, 1):
        _add(view, step.title, partial(commands.go_to, step.title), f"Ctrl+{number}")
    view.addSeparator()
    _add(view, "Next step", commands.go_on, "Ctrl+Return")
    _add(view, "Previous step", commands.go_back, "Ctrl+Shift+Return")
    _add(view, "Next result", partial(commands.move_tab, 1), "Ctrl+PgDown")
    _add(view, "Previous result", partial(commands.move_tab, -1), "Ctrl+PgUp")
    view.addSeparator()
    appearances = QActionGroup(view)
    for name, text in APPEARANCES.items():
        action = _add(view, text, partial(_set_appearance, commands.restyle, name))
        action.setCheckable(True)
        action.setChecked(name == preferences.recall("appearance", "system"))
        appearances.addAction(action)

    help_menu = bar.addMenu("&Help")
    _add(help_menu, "&Help on this step", commands.show_help, "F1")
    for text, page in (("&What to download", "downloads"), ("&Glossary", "glossary")):
        _add(help_menu, text, partial(show_help, window, page))
    help_menu.addSeparator()
    _add(help_menu, "&About Climort", partial(show_help, window, "about")).setMenuRole(QAction.MenuRole.AboutRole)


def _name_step(action: QAction, verb: str, change: str) -> None:
    action.setText(f"{verb} {change.replace('&', '&&')}".strip())
    action.setEnabled(bool(change))


def _save(window: QMainWindow, files: ProjectFiles, ask_where: bool) -> None:
    # A field being typed in is taken only once the focus leaves it.
    if focused := window.focusWidget():
        focused.clearFocus()
    files.save(ask_where=ask_where)


def _list_recent(menu: QMenu, files: ProjectFiles) -> None:
    menu.clear()
    for path in preferences.recent_projects():
        _add(menu, str(path).replace("&", "&&"), partial(files.open, path))
    if menu.isEmpty():
        menu.addAction("No project yet").setEnabled(False)


def _ask_focused_widget(method: str) -> None:
    widget = QApplication.focusWidget()
    while widget and not hasattr(widget, method):
        widget = widget.parentWidget()
    if widget:
        getattr(widget, method)()


def _set_appearance(restyle: Callable[[], None], name: str) -> None:
    preferences.remember("appearance", name)
    restyle()
