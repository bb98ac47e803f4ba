"""Choose, copy, rename and delete a project's runs."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from climort_engine.common.messages import InputError
from climort_gui.session import Session
from climort_gui.widgets.basics import Choice, button, label, row


class RunPicker(QWidget):
    go_to = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.choice = Choice("Run")
        self.choice.setFixedWidth(150)
        self.choice.activated.connect(lambda: session.change_to(session.project.on(self.choice.currentData())))
        self.copy_button = button("New run", self.copy_run, "link")
        self.copy_button.setToolTip("Try other settings on a copy of this run, and keep both.")
        self.compare_button = button("Compare runs", lambda: self.go_to.emit("Compare"), "link")
        self.more_button = button("Edit", role="link", name="Rename or delete this run")
        menu = QMenu(self)
        menu.addAction("Rename…").triggered.connect(self.rename_run)
        self._delete = menu.addAction("Delete")
        self._delete.triggered.connect(self.delete_run)
        self.more_button.setMenu(menu)
        self.dialog: QInputDialog | None = None
        self.setLayout(
            row(
                label("Run", wrap=False),
                self.choice,
                self.more_button,
                self.copy_button,
                self.compare_button,
                spacing=4,
            )
        )

    def refresh(self) -> None:
        project = self._session.project
        self.choice.offer({run.name: run.name for run in project.runs})
        self.choice.choose(project.run.name)
        self.compare_button.setVisible(len(project.runs) > 1)
        self._delete.setEnabled(len(project.runs) > 1)

    def copy_run(self) -> None:
        project = self._session.project
        self._session.change_to(project.on(project.unused_run_name))
        text = f"{self._session.project.run.name} is a copy of {project.run.name}. Change what you want to compare."
        self._session.announced.emit(text, False)
        self.go_to.emit("Configure")

    def rename_run(self) -> None:
        self.dialog = dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Rename the run")
        dialog.setLabelText("Name")
        dialog.setTextValue(self._session.project.run.name)
        dialog.textValueSelected.connect(self._rename)
        dialog.open()

    def delete_run(self) -> None:
        project = self._session.project
        try:
            self._session.change_to(project.without_run())
        except InputError as error:
            self._session.complain(error)
        else:
            self._session.announced.emit(f"Deleted {project.run.name}. Edit > Undo brings it back.", False)

    def _rename(self, name: str) -> None:
        try:
            self._session.change_to(self._session.project.run_renamed(name))
        except InputError as error:
            self._session.complain(error)
