"""The list of steps at the window's left."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QIcon, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QFrame, QLabel

from climort_engine.common.resources import resource
from climort_gui.session import Session
from climort_gui.steps import STEPS, Status
from climort_gui.widgets.basics import column, label, row

_MARK_COLOURS = {"done": "#2FB380", "stale": "#F2C14E", "failed": "#FF8A7E", "running": "#6DB6F2"} | dict.fromkeys(
    ("asking", "warned"), "#F2C14E"
)
_NEED_ATTENTION = ("stale", "failed", "asking", "warned")


class StepButton(QAbstractButton):
    def __init__(self, number: int, title: str) -> None:
        super().__init__()
        self.number = number
        self.status = Status("open", "")
        self._keyboard_focus = False
        self.setText(title)
        self.setAccessibleName(title)
        self.setCheckable(True)
        self.setFixedHeight(54)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def set_status(self, status: Status) -> None:
        self.status = status
        self.setEnabled(status.state != "blocked")
        self.setAccessibleDescription(status.caption)
        self.update()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._keyboard_focus = event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        super().focusInEvent(event)

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor("#6DB6F2") if self.hasFocus() and self._keyboard_focus else Qt.PenStyle.NoPen)
            glow = 38 if self.isChecked() else 16 if self.underMouse() and self.isEnabled() else 0
            painter.setBrush(QColor(255, 255, 255, glow))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)
            painter.setOpacity(1 if self.isEnabled() else 0.6)
            self._paint_mark(painter)
            font = self.font()
            font.setPixelSize(14)
            font.setBold(True)
            painter.setFont(font)
            painter.setPen(QColor("white"))
            painter.drawText(QPointF(46, 24), self.text())
            font.setPixelSize(12)
            font.setBold(False)
            painter.setFont(font)
            calls_out = self.status.state in _NEED_ATTENTION
            painter.setPen(QColor(_MARK_COLOURS[self.status.state] if calls_out else "#B9C8D8"))
            painter.drawText(QPointF(46, 41), self.status.caption)

    def _paint_mark(self, painter: QPainter) -> None:
        circle, fill = QRectF(11, 15, 24, 24), _MARK_COLOURS.get(self.status.state)
        painter.setPen(QPen(QColor(fill or "#B9C8D8"), 1.4))
        painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
        painter.drawEllipse(circle)
        if self.status.state == "done":
            painter.setPen(QPen(QColor("white"), 2.2, c=Qt.PenCapStyle.RoundCap))
            painter.drawPolyline([QPointF(18, 27.5), QPointF(21.5, 31), QPointF(28, 23.5)])
        else:
            painter.setPen(QColor("#16324F" if fill else "white"))
            mark = "!" if self.status.state in _NEED_ATTENTION else str(self.number)
            painter.drawText(circle, Qt.AlignmentFlag.AlignCenter, mark)


class Rail(QFrame):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("rail")
        self.setFixedWidth(188)
        icon = QLabel()
        icon.setPixmap(QIcon(str(resource("icons", "climort.svg"))).pixmap(34, 34))
        self.buttons = {step.title: StepButton(number, step.title) for number, step in enumerate(STEPS, 1)}
        for title, button in self.buttons.items():
            button.clicked.connect(lambda _=False, title=title: self.chosen.emit(title))
        self.badge = label("Synthetic example: invented places and numbers", "badge")
        brand = row(icon, label("Climort", "brand", wrap=False), None, margins=(6, 6, 0, 12))
        self.setLayout(column(brand, *self.buttons.values(), None, self.badge, spacing=4, margins=(10, 12, 10, 12)))

    def refresh(self, session: Session, current: str) -> None:
        for step in STEPS:
            self.buttons[step.title].set_status(step.status(session))
            self.buttons[step.title].setChecked(step.title == current)
        self.badge.setVisible(session.project.synthetic)
