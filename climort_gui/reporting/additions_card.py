"""The user's own commentary, logo and charts."""

from functools import partial
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QPlainTextEdit

from climort_engine.common.messages import InputError
from climort_engine.project.additions import LONGEST_COMMENTARY, ChosenChart, read_logo
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, ShortenedLabel, add, button, clear, column, label, row
from climort_gui.widgets.file_dialogs import ask_to_open

_PICTURES = "Pictures (*.png *.jpg *.jpeg *.gif *.bmp *.tif *.tiff *.webp)"


class AdditionsCard(Card):
    def __init__(self, session: Session) -> None:
        super().__init__(spacing=6)
        self._session = session
        self._shown = ""
        self._listed: object = None
        self.commentary = QPlainTextEdit(placeholderText="What you make of it. It goes on the first page.")
        self.commentary.setAccessibleName("Commentary")
        self.commentary.setTabChangesFocus(True)
        self.commentary.setFixedHeight(96)
        self._room = label("", "problem")
        self._pause = QTimer(self, singleShot=True, interval=900)
        self._pause.timeout.connect(self.commit)
        self.commentary.textChanged.connect(self._pause.start)
        session.flushing.connect(self.commit)
        self.logo_button = button("", self._ask_for_logo, "link", "Choose a logo")
        self._remove_logo = button("×", partial(self._put, logo=b""), "link", "Remove the logo")
        self._charts = column(spacing=0)
        add(
            self.body,
            label("Commentary", "heading"),
            self.commentary,
            self._room,
            row((label("Logo", "heading"), 1), self.logo_button, self._remove_logo, spacing=0),
            label("Further charts", "heading"),
            self._charts,
        )

    def commit(self) -> None:
        self._pause.stop()
        if (text := self.commentary.toPlainText()) != self._shown:
            self._shown = text
            self._put(commentary=text)

    def refresh(self) -> None:
        additions = self._session.project.additions
        if additions.commentary != self._shown:
            self._shown = additions.commentary
            self.commentary.setPlainText(self._shown)
        over = len(self._shown) - LONGEST_COMMENTARY
        self._room.setText(f"{over:,} characters too long for the brief, so it goes only into the full report.")
        self._room.setVisible(over > 0)
        self.logo_button.setText("Change…" if additions.logo else "Add…")
        self._remove_logo.setVisible(bool(additions.logo))
        if additions.charts != self._listed:
            self._listed = additions.charts
            clear(self._charts)
            for chart in additions.charts:
                remove = button("×", partial(self._remove, chart), "link", f"Remove {chart.title}")
                add(self._charts, row((ShortenedLabel(chart.title), 1), remove))
            hint = "On any chart, choose Export, then “Add to the report”."
            add(self._charts, *[label(hint, "hint")] * (not additions.charts))

    def _put(self, **parts: Any) -> None:
        self._session.edit(additions=self._session.project.additions._replace(**parts))

    def _remove(self, chart: ChosenChart) -> None:
        self._put(charts=tuple(each for each in self._session.project.additions.charts if each != chart))

    def _ask_for_logo(self) -> None:
        for path in ask_to_open(self, "Choose a logo", _PICTURES, several=False):
            try:
                self._put(logo=read_logo(path))
            except InputError as error:
                self._session.complain(error)
