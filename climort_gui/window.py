"""The main window: the rail, the pane of the present step, and Back and Next."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QMetaObject, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QFrame, QMainWindow, QStackedWidget, QWidget

from climort_engine.project.stages import DATA, FACTORS, FIT, PROJECTION
from climort_gui import preferences
from climort_gui.help import show_help
from climort_gui.keyboard import move_focus
from climort_gui.menus import Commands, add_menus
from climort_gui.panes.pane import Pane
from climort_gui.panes.start import StartPane
from climort_gui.project_files import ProjectFiles
from climort_gui.rail import Rail
from climort_gui.recovery import Autosave
from climort_gui.run_picker import RunPicker
from climort_gui.session import Session
from climort_gui.steps import COMPARE, STEPS
from climort_gui.theme import apply_theme
from climort_gui.widgets.basics import button, column, label, named, restyle, row

_TITLES = [step.title for step in STEPS]
_FRAME = QSize(16, 60)
"""Room for the title bar and borders, whose size is not known until the window is shown."""


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session = Session(self)
        self.step = self._last_step = _TITLES[0]
        self.files = ProjectFiles(self, self.session, self._show_furthest)
        self.autosave = Autosave(self.session)
        self._may_close = False
        self.panes: dict[str, Pane] = {"Start": StartPane(self.session, self.files, self.autosave)}
        self.rail = Rail()
        self.runs = RunPicker(self.session)
        self._stack = named(QStackedWidget(), "page")
        self._stack.addWidget(self.panes["Start"])
        self.back_button = button("Back", lambda: self.go_to(self._neighbour(-1)))
        self.next_button = button("Next", self._advance, "primary")
        self.message = label("", "hint")
        self._message_timer = QTimer(self, singleShot=True, interval=8000)
        self._message_timer.timeout.connect(self.message.clear)
        footer = named(QFrame(), "footer")
        help_button = button("Help", self.show_help, "link", "Help on this step (F1)")
        footer.setLayout(
            row(self.runs, (self.message, 1), help_button, self.back_button, self.next_button, margins=(20, 8, 20, 8))
        )
        self._body = QWidget()
        self._body.setLayout(row(self.rail, column((self._stack, 1), footer, spacing=0), spacing=0))
        self.setCentralWidget(self._body)
        self.setMinimumSize(1100, 600)
        self.resize((self.screen().availableSize() - _FRAME).boundedTo(self.minimumSize() * 1.3))
        self.restoreGeometry(QByteArray.fromHex(preferences.recall("geometry").encode()))
        self.setAcceptDrops(True)
        add_menus(
            self,
            self.session,
            Commands(
                self.files,
                self.runs,
                self.go_to,
                self.show_help,
                self.restyle,
                self.next_button.click,
                self.back_button.click,
                self._next_tab,
            ),
        )
        self.runs.go_to.connect(self.go_to)
        self.session.replaced.connect(self._forget_panes)
        self.rail.chosen.connect(self.go_to)
        self.session.changed.connect(self._refresh)
        self.session.announced.connect(self._announce)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self.restyle)
        self.restyle()
        self.go_to(self.step)

    @property
    def pane(self) -> Pane:
        return self.panes[self.step]

    def go_to(self, title: str, begin: bool = True) -> None:
        step = next(step for step in (*STEPS, COMPARE) if step.title == title)
        if (status := step.status(self.session)).state == "blocked":
            self._announce(f"{title} {status.caption[0].lower()}{status.caption[1:]}.", False)
        else:
            if title not in self.panes:
                self.panes[title] = step.make_pane(self.session)
                self.panes[title].go_to.connect(self.go_to)
                self._stack.addWidget(self.panes[title])
            self.step = title
            self._stack.setCurrentWidget(self.pane)
            if step is not COMPARE:
                self._last_step = title
            if not self.next_button.hasFocus() or title == _TITLES[-1]:
                self.pane.setFocus()
            if begin:
                self.pane.begin()
        self._refresh()

    def restyle(self) -> None:
        apply_theme(preferences.recall("appearance", "system"))
        self.session.restyled.emit()

    def show_help(self) -> None:
        show_help(self, self.step.lower())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.toLocalFile().lower().endswith(".climort") for url in event.mimeData().urls()[:1]):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        # Later, so that a question does not hold up the program that the file is dragged from.
        QTimer.singleShot(0, self, partial(self.files.open, Path(event.mimeData().urls()[0].toLocalFile())))

    def focusNextPrevChild(self, forward: bool) -> bool:
        return move_focus(self._body, forward)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        focused = self.focusWidget()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(focused, QAbstractButton):
            focused.click()
        else:
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            self.files.if_nothing_is_lost(self._allow_close)
        event.setAccepted(self._may_close)
        if self._may_close:
            preferences.remember("geometry", bytes(self.saveGeometry().data()).hex())
            self.hide()
            self.session.jobs.shut_down()
            self.autosave.close()

    def _allow_close(self) -> None:
        self._may_close = True
        # After a save, the request to close is long over and must be made again.
        QMetaObject.invokeMethod(self, "close", Qt.ConnectionType.QueuedConnection)

    def _forget_panes(self) -> None:
        """Panes are made afresh for each project, so that nothing of the last one can stay on screen."""
        self.step = self._last_step = _TITLES[0]
        self.message.clear()
        # First, or a pane that is going would be shown in its neighbour's place and start work.
        self._stack.setCurrentWidget(self.pane)
        for title in self.panes.keys() - {self.step}:
            # Not removeWidget, after which PySide can keep the pane, and with it the last project's results.
            self.panes.pop(title).deleteLater()

    def _show_furthest(self) -> None:
        project = self.session.project
        has_outlook = project.current(PROJECTION) or (project.scenarios and project.current(FACTORS))
        self.go_to("Project" if has_outlook else "Fit" if project.current(FIT) else "Import", begin=False)

    def _neighbour(self, offset: int) -> str:
        if self.step not in _TITLES:
            return self._last_step if offset < 0 else self.step
        return _TITLES[min(max(_TITLES.index(self.step) + offset, 0), len(_TITLES) - 1)]

    def _advance(self) -> None:
        # On macOS a click does not move the focus, and a field being typed in would not be taken.
        self.next_button.setFocus()
        self.go_to(self._neighbour(1))

    def _next_tab(self, offset: int) -> None:
        if tabs := getattr(self.pane, "tabs", None):
            tabs.move_by(offset)

    def _refresh(self) -> None:
        self.setWindowTitle(f"{self.session.name.replace('[*]', '[*][*]')}[*] – Climort")
        self.setWindowModified(self.session.modified)
        self.rail.refresh(self.session, self.step)
        following = self._neighbour(1)
        self.back_button.setEnabled(self.step != _TITLES[0])
        self.next_button.setVisible(following != self.step)
        self.next_button.setText(f"Next: {following}")
        self.next_button.setEnabled(following in _TITLES and self.rail.buttons[following].isEnabled())
        project = self.session.project
        self.runs.setVisible(self.step != _TITLES[0] and (project.can_have(DATA) or len(project.runs) > 1))
        self.runs.refresh()
        self.pane.refresh()

    def _announce(self, text: str, failed: bool) -> None:
        self.message.setText(text)
        restyle(self.message, role="problem" if failed else "hint")
        self._message_timer.start(60_000 if failed else 8000)
