"""A table on screen, with copy and save."""

import textwrap
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from climort_engine.charts.exhibit import Table
from climort_engine.export.csv_file import csv_parts, write_csv
from climort_gui.session import Session
from climort_gui.theme import colour
from climort_gui.widgets.basics import Card, button, label, row
from climort_gui.widgets.file_dialogs import save_as

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_TOP = QModelIndex()
ROW_HEIGHT = 25
_FONT_SIZES = (13, 11)
_MOST_ROWS_SHOWN = 14
_HEADING_WIDTH = 10


class _Model(QAbstractTableModel):
    def __init__(self, table: Table, parent: QWidget) -> None:
        super().__init__(parent)
        self._table = table
        self._rows, self._columns = table.frame.shape
        sides = [
            Qt.AlignmentFlag.AlignRight if table.is_numeric(i) else Qt.AlignmentFlag.AlignLeft
            for i in range(self._columns)
        ]
        self._alignments = [side | Qt.AlignmentFlag.AlignVCenter for side in sides]

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else int(self._rows)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else int(self._columns)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.DisplayRole:
            return self._padded(self._table.text(index.row(), index.column()), index.column())
        if role == _Role.TextAlignmentRole:
            return self._alignments[index.column()]
        mark = self._table.marks.get((index.row(), index.column()))
        if mark and role == _Role.FontRole:
            font = QFont()
            font.setBold(mark == "best")
            font.setItalic(mark == "second")
            return font
        if mark and role == _Role.BackgroundRole:
            return QColor(colour("best" if mark == "best" else "tint"))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _Role.DisplayRole:
            lines = textwrap.wrap(
                str(self._table.frame.columns[section]),
                _HEADING_WIDTH if self._columns > 6 else 40,
                break_long_words=False,
            )
            return "\n".join(self._padded(line, section) for line in lines)
        return self._alignments[section] if role == _Role.TextAlignmentRole else None

    def _padded(self, text: str, column: int) -> str:
        """Keeps left-aligned text clear of the right-aligned number before it."""
        return f"    {text}" if column and self._alignments[column] & Qt.AlignmentFlag.AlignLeft else text


class Grid(QTableView):
    def __init__(self, table: Table, fills: bool = False) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self._table = table
        self.setModel(_Model(table, self))
        self.setAccessibleName(table.title)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        header = self.horizontalHeader()
        header.setResizeContentsPrecision(30)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setHighlightSections(False)
        self.ensurePolished()
        self._widths = {size: self._widths_at(size) for size in _FONT_SIZES[::-1]}
        if not fills:
            self.setFixedHeight(header.sizeHint().height() + ROW_HEIGHT * min(len(table.frame), _MOST_ROWS_SHOWN) + 12)

    def resizeEvent(self, event: Any) -> None:
        # Smaller type is better than a column that is out of sight.
        room = self.viewport().width()
        size = next((each for each in _FONT_SIZES if sum(self._widths[each]) <= room), _FONT_SIZES[-1])
        self._use_font(size)
        widths = self._widths[size]
        for i, width in enumerate(widths):
            self.setColumnWidth(i, width + max(0, room - sum(widths)) // len(widths))
        super().resizeEvent(event)

    def _use_font(self, size: int) -> None:
        font = self.font()
        font.setPixelSize(size)
        self.setFont(font)
        self.horizontalHeader().setFont(font)

    def _widths_at(self, size: int) -> list[int]:
        self._use_font(size)
        header = self.horizontalHeader()
        return [max(self.sizeHintForColumn(i), header.sectionSizeHint(i)) + 4 for i in range(header.count())]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        QGuiApplication.clipboard().setText("".join(csv_parts(self._table.frame, "\t")))


class TableView(Card):
    def __init__(self, session: Session, table: Table, synthetic: bool = False) -> None:
        self._session, self.table, self._synthetic = session, table, synthetic
        self.grid = Grid(table)
        self.save_button = button("Save CSV…", self._save, "link", f"Save {table.title} as CSV")
        copy = button("Copy", self._copy, "link", f"Copy {table.title}")
        super().__init__(row((label(table.title, "heading"), 1), copy, self.save_button), self.grid, spacing=4)

    def _copy(self) -> None:
        self.grid.copy()
        self._session.announced.emit("The table is on the clipboard.", False)

    def _save(self) -> None:
        frame = self.table.frame
        save_as(
            self, self._session, self.table.title, "csv", lambda path: write_csv(frame, path, self._synthetic, True)
        )
