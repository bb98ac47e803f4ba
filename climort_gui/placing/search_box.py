"""Type a place's name, and pick it from those that fit."""

from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from climort_engine.common.progress import Progress
from climort_gui.jobs import Job
from climort_gui.session import Session
from climort_gui.widgets.basics import column, label

_ROWS_SHOWN, _ROW_HEIGHT = 5, 25


def _search(text: str, _: Progress) -> list[Any]:
    # The list of places takes a second to load, which the first screen should not wait for.
    from climort_engine.places.find import search

    return search(text)


class SearchBox(QWidget):
    picked = Signal(object)

    def __init__(self, session: Session, hint: str) -> None:
        super().__init__()
        self._session, self._found, self._takes_first = session, list[Any](), False
        self.text = QLineEdit(placeholderText=hint)
        self.text.setObjectName("search")
        self.text.setAccessibleName("Search for a place")
        self.text.textEdited.connect(self._look)
        self.text.installEventFilter(self)
        self.results = QListWidget()
        self.results.setAccessibleName("Places found")
        self.results.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.results.clicked.connect(lambda index: self._pick(index.row()))
        self._nothing = label(
            "No such place is known. Try a larger town, a NUTS code, or a point like 41.9, 12.5.", "hint"
        )
        self._job_name = f"search {id(self)}"
        self.setLayout(column(self.text, self.results, self._nothing, spacing=2))
        self.setFocusProxy(self.text)
        self.offer([])

    def offer(self, places: list[Any]) -> None:
        self._found = places
        self.results.clear()
        self.results.addItems([place.label for place in places])
        self.results.setCurrentRow(0)
        self.results.setFixedHeight(min(len(places), _ROWS_SHOWN) * _ROW_HEIGHT + 4)
        self.results.setVisible(bool(places))
        self._nothing.setVisible(not places and len(self.text.text().strip()) > 2)
        if self._takes_first:
            self._pick(0)

    def stop(self) -> None:
        self._session.jobs.cancel(self._job_name)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        key = event.key() if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress else 0
        if key in (Qt.Key.Key_Down, Qt.Key.Key_Up) and self._found:
            self.results.setCurrentRow(
                (self.results.currentRow() + (1 if key == Qt.Key.Key_Down else -1)) % len(self._found)
            )
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._session.jobs.get(self._job_name):
            self._takes_first = True
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._found:
            self._pick(self.results.currentRow())
        else:
            return False
        return True

    def _look(self, text: str) -> None:
        self._takes_first = False
        self._session.jobs.start(Job(self._job_name, partial(_search, text), self.offer, self._session.complain))

    def _pick(self, row: int) -> None:
        self._takes_first = False
        if place := next(iter(self._found[row:]), None):
            self.text.clear()
            self.offer([])
            self.picked.emit(place)
