"""What every step's pane has."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from climort_gui.session import Session
from climort_gui.widgets.basics import ShortenedLabel, column, label, row
from climort_gui.widgets.notice_bar import NoticeBar


class Pane(QWidget):
    go_to = Signal(str)

    def __init__(self, session: Session, title: str = "", subtitle: str = "", shows_notes: bool = False) -> None:
        super().__init__()
        self.session = session
        self.notices = NoticeBar(session, shows_notes)
        self.subtitle = ShortenedLabel(subtitle)
        self.subtitle.setProperty("role", "hint")
        self.heading = row(
            label(title, "title", wrap=False),
            (self.subtitle, 1),
            *[self.notices.notes_button] * bool(title),
            spacing=12,
        )
        self.heading.addStrut(32)
        self.body = column(*([self.heading] if title else []), self.notices, margins=(20, 10, 16, 10))
        self.setLayout(self.body)
        self.setAccessibleName(title)

    def refresh(self) -> None:
        """Show the session's present state. Called on entry, and on every change while the pane is showing."""

    def begin(self) -> None:
        """The user has come to this step, which starts its work."""
