"""Start some work, watch it, and cancel it."""

from collections.abc import Callable

from PySide6.QtWidgets import QProgressBar, QWidget

from climort_engine.project.stages import STAGES
from climort_gui.session import Session
from climort_gui.widgets.basics import ShortenedLabel, button, column, holding, keep_focus_near, label, row

_AFTER_THE_ANSWER = {"factors": "Next: annuities, hot years", "projection": "Next: future death rates"}
"""Their own steps would suggest that the figures on show may still change."""


class RunBar(QWidget):
    def __init__(self, session: Session, text: str, start: Callable[[], object]) -> None:
        super().__init__()
        self._session, self._job_name = session, ""
        self.run_button = button(text, start, "primary")
        self.cancel_button = button("Cancel", self._cancel)
        self._text = ShortenedLabel()
        self._text.setProperty("role", "hint")
        self._left = label("", "hint", wrap=False)
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setAccessibleName("Progress")
        self._gauge = holding(column(row((self._text, 1), self._left), self.bar, spacing=2))
        self._gauge.setFixedWidth(290)
        self.setLayout(row(self._gauge, self.cancel_button, self.run_button))
        session.jobs.progressed.connect(self._show_progress)

    def refresh(self, can_run: bool, needed: bool, working: bool, job_name: str = "") -> None:
        """Without a job of its own, it shows whichever stage is being computed."""
        self._job_name = job_name
        keep_focus_near(self.run_button if working else self.cancel_button)
        self._gauge.setVisible(working)
        self.cancel_button.setVisible(working)
        self.run_button.setVisible(not working and needed)
        self.run_button.setEnabled(can_run)
        self._show_progress()

    def _cancel(self) -> None:
        if self._job_name in ("", *(stage.name for stage in STAGES)):
            self._session.work.cancel()
            self._session.announced.emit("Cancelled. “Update” starts the work again.", False)
        else:
            self._session.jobs.cancel(self._job_name)

    def _show_progress(self) -> None:
        if job := self._session.jobs.get(self._job_name) or self._session.work.leading_job:
            self.bar.setValue(int(job.fraction * 1000))
            self._text.setText(_AFTER_THE_ANSWER.get(job.name, job.text))
            self._left.setText(job.time_left)
