"""Short ways to make labels, buttons and layouts. Every label is plain text unless it says otherwise."""

import html
from collections.abc import Callable
from typing import TypeAlias, TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

Item: TypeAlias = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
"""A part of a layout, a part with its stretch, or None for empty space."""
Margins: TypeAlias = tuple[int, int, int, int]
Widget = TypeVar("Widget", bound=QWidget)
Box = TypeVar("Box", bound=QBoxLayout)


def label(text: str = "", role: str = "", wrap: bool = True) -> QLabel:
    widget = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setText(text)
    widget.setProperty("role", role)
    return widget


def selectable(widget: QLabel) -> QLabel:
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


class ShortenedLabel(QLabel):
    """One line that gives up its middle rather than widen its parent."""

    def __init__(self, text: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(f"<qt>{html.escape(text)}</qt>" if text else "")

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideMiddle, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


def button(text: str, act: Callable[[], object] | None = None, role: str = "", name: str = "") -> QPushButton:
    widget = QPushButton(text.replace("&", "&&"))
    widget.setProperty("role", role)
    widget.setAccessibleName(name)
    widget.setAutoDefault(False)
    if act:
        widget.clicked.connect(lambda: act())
    return widget


class Choice(QComboBox):
    """A drop-down list that the mouse wheel scrolls past instead of changing."""

    def __init__(self, name: str, options: dict[str, str] | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(3)
        self.setMaxVisibleItems(20)
        self.offer(options or {})

    def offer(self, options: dict[str, str]) -> None:
        if list(options.items()) != [(self.itemData(i), self.itemText(i)) for i in range(self.count())]:
            self.clear()
            for value, text in options.items():
                self.addItem(text, value)
            self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 700))

    def choose(self, value: str) -> None:
        self.setCurrentIndex(self.findData(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def add(layout: QBoxLayout, *items: Item) -> None:
    for item in items:
        part, stretch = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, stretch)
        else:
            layout.addWidget(part, stretch)


def _filled(layout: Box, items: tuple[Item, ...], spacing: int, margins: Margins) -> Box:
    layout.setSpacing(spacing)
    layout.setContentsMargins(*margins)
    add(layout, *items)
    return layout


def row(*items: Item, spacing: int = 8, margins: Margins = (0, 0, 0, 0)) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, spacing, margins)


def column(*items: Item, spacing: int = 8, margins: Margins = (0, 0, 0, 0)) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, spacing, margins)


def named(widget: Widget, name: str) -> Widget:
    """The name is what the style sheet selects on."""
    widget.setObjectName(name)
    return widget


def holding(layout: QLayout) -> QWidget:
    widget = named(QWidget(), "content")
    widget.setLayout(layout)
    return widget


class Card(QFrame):
    def __init__(self, *items: Item, spacing: int = 8) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.body = column(*items, spacing=spacing, margins=(14, 10, 14, 10))
        self.setLayout(self.body)


def scrolling(layout: QLayout, width: int = 0) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(holding(layout))
    if width:
        area.setFixedWidth(width)
    return area


def keep_focus_near(leaving: QWidget) -> None:
    """Qt would hand the focus of a vanishing control to the first one in the window."""
    focused, parent = leaving.window().focusWidget(), leaving.parentWidget()
    if parent and focused and (focused is leaving or leaving.isAncestorOf(focused)):
        parent.setFocus()


def clear(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if widget := item.widget():
            keep_focus_near(widget)
            widget.hide()
            widget.deleteLater()
        elif inner := item.layout():
            clear(inner)
            inner.deleteLater()


def restyle(widget: QWidget, **properties: object) -> None:
    """Set properties that the style sheet selects on."""
    for name, value in properties.items():
        widget.setProperty(name, value)
    widget.style().unpolish(widget)
    widget.style().polish(widget)


def tick_box(text: str, toggled: Callable[[], object], description: str = "") -> QCheckBox:
    widget = QCheckBox(text.replace("&", "&&"))
    widget.setToolTip(description)
    widget.clicked.connect(lambda: toggled())
    return widget


def message_box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Climort", "", QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.finished.connect(box.deleteLater)
    return box
