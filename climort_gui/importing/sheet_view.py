"""The top of a sheet, with a list of roles over each column."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from climort_engine.files.choices import KEY_ROLES, VARIABLES, Question
from climort_engine.files.preview import Preview
from climort_gui.theme import colour
from climort_gui.widgets.basics import Choice

_ROWS_ABOVE_HEADER = 3


class SheetView(QTableWidget):
    role_chosen = Signal(int, str)

    def __init__(self, kind: str) -> None:
        super().__init__()
        self._roles = {"ignore": "Not read", "value": "Values"} | VARIABLES[kind] | KEY_ROLES
        self._roles |= {"sum": "Sum over it"} if kind != "climate" else {}
        self._shown: object = None
        self.doubtful: tuple[int, ...] = ()
        self.role_lists: list[Choice] = []
        self.setAccessibleName("The file")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.horizontalHeader().setDefaultSectionSize(138)
        self.horizontalHeader().setFixedHeight(34)
        self.verticalHeader().setDefaultSectionSize(23)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.horizontalScrollBar().valueChanged.connect(self._place_lists)
        self.horizontalHeader().sectionResized.connect(self._place_lists)

    def show_sheet(self, shown: Preview) -> None:
        doubtful = shown.error.about if isinstance(shown.error, Question) else ()
        if (shown.cells, shown.header_row, doubtful) != self._shown:
            self._shown = shown.cells, shown.header_row, doubtful
            self.doubtful = doubtful
            self._fill(shown)
        for column, roles in enumerate(self.role_lists):
            roles.choose(role if (role := shown.roles.get(column, "ignore")) in self._roles else "value")

    def _fill(self, shown: Preview) -> None:
        width = len(shown.cells[0]) if shown.cells else 0
        self.clear()
        self.setRowCount(len(shown.cells))
        self.setColumnCount(width)
        self.setVerticalHeaderLabels([str(number) for number in shown.row_numbers])
        for row, (number, texts) in enumerate(zip(shown.row_numbers, shown.cells, strict=True)):
            for column, text in enumerate(texts):
                if text or number == shown.header_row or column in self.doubtful:
                    item = QTableWidgetItem(text[:200])
                    if column in self.doubtful and number >= shown.header_row:
                        item.setBackground(QColor(colour("warning")))
                    elif number <= shown.header_row:
                        item.setBackground(QColor(colour("tint" if number == shown.header_row else "stripe")))
                    self.setItem(row, column, item)
        for roles in self.role_lists:
            roles.deleteLater()
        self.role_lists = [Choice(f"Role of column {column + 1}", self._roles) for column in range(width)]
        for column, roles in enumerate(self.role_lists):
            roles.setParent(self.horizontalHeader())
            roles.activated.connect(partial(self._chosen, column))
            roles.show()
        self._place_lists()
        if self.doubtful and (marked := self.item(self.rowCount() - 1, self.doubtful[0])):
            self.scrollToItem(marked)
            self.scrollToTop()
        if shown.header_row in shown.row_numbers:
            self.updateGeometries()
            self.verticalScrollBar().setValue(shown.row_numbers.index(shown.header_row) - _ROWS_ABOVE_HEADER)

    def _chosen(self, column: int, _: int) -> None:
        self.role_chosen.emit(column, self.role_lists[column].currentData())

    def _place_lists(self) -> None:
        header = self.horizontalHeader()
        for column, roles in enumerate(self.role_lists):
            roles.setGeometry(header.sectionViewportPosition(column) + 1, 2, header.sectionSize(column) - 2, 29)
