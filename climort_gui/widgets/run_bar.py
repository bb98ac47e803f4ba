"""Start a job, watch it, and cancel it."""

from collections.abc import Callable

from PySide6.QtWidgets import QProgressBar, QWidget

from climort_gui.session import Session
from climort_gui.widgets.basics import ShortenedLabel, button, column, holding, keep_focus_near, restyle, row


class RunBar(QWidget):
    def __init__(self, session: Session, job_name: str, text: str, start: Callable[[], object]) -> None:
        super().__init__()
        self._session, self.job_name = session, job_name
        self.run_button = button(text, start, "primary")
        self.cancel_button = button("Cancel", lambda: session.cancel(self.job_name))
        self._text = ShortenedLabel()
        self._text.setProperty("role", "hint")
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setAccessibleName("Progress")
        self._gauge = holding(column(self._text, self.bar, spacing=2))
        self._gauge.setFixedWidth(290)
        self.setLayout(row(self._gauge, self.cancel_button, self.run_button))
        session.jobs.progressed.connect(self._show_progress)

    def refresh(self, can_run: bool, needed: bool) -> None:
        running = self._session.is_working_on(self.job_name)
        keep_focus_near(self.run_button if running else self.cancel_button)
        self._gauge.setVisible(running)
        self.cancel_button.setVisible(running)
        self.run_button.setVisible(not running)
        self.run_button.setEnabled(can_run)
        restyle(self.run_button, role="primary" if needed else "")
        self._show_progress()

    def _show_progress(self) -> None:
        if job := self._session.jobs.get(self.job_name):
            self.bar.setValue(int(job.fraction * 1000))
            self._text.setText(job.text)
