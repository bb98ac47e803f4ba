"""Choose regions, name them, and match them across the files."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from climort_engine.data.assemble import by_kind
from climort_engine.data.regions import Regions, offered_names
from climort_engine.project.stages import DATA
from climort_gui.session import Session
from climort_gui.widgets.basics import Choice, button, column, label, row

_USE, _NAME = 0, 1
_MATCHED = {"population": 2, "climate": 3}
_MOST_LISTS = 150


class RegionsPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: object = None
        self._names: list[str] = []
        self.table = QTableWidget(0, 4)
        self.table.setAccessibleName("Regions")
        self.table.setHorizontalHeaderLabels(
            ["In the deaths", "Name in the results", "Population from", "Climate from"]
        )
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(32)
        self.table.setTabKeyNavigation(False)
        self.table.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers)
        # Queued, because the change rebuilds the table, and with it the item that is still speaking.
        self.table.cellChanged.connect(self._edited, Qt.ConnectionType.QueuedConnection)
        hint = label(
            "Untick a region to leave it out. Click a name to change it. Several regions may share one climate series.",
            "hint",
        )
        everything = button("Use all", lambda: session.set(regions=()), "link", "Use all regions")
        first_only = button(
            "Only the first", lambda: session.set(regions=self._names[:1]), "link", "Use only the first region"
        )
        self.setLayout(column(row((hint, 1), everything, first_only), (self.table, 1)))

    def refresh(self) -> None:
        project = self._session.project
        if not self.isVisible() or (project.key(DATA), project.settings.rename) == self._shown:
            return
        self._shown = project.key(DATA), project.settings.rename
        files, settings = by_kind(project.readings), project.settings
        regions = Regions.of_deaths(files["deaths"], settings)
        self._names = regions.in_file
        self.table.blockSignals(True)
        self.table.clearContents()
        self.table.setRowCount(len(self._names))
        for r, name in enumerate(self._names):
            use = QTableWidgetItem(
                " ".join(each for each in regions.names[name] if each == name or each != regions.shown[name])
            )
            use.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsUserCheckable | Qt.ItemFlag.ItemIsSelectable)
            use.setCheckState(Qt.CheckState.Checked if name in regions.used else Qt.CheckState.Unchecked)
            self.table.setItem(r, _USE, use)
            self.table.setItem(r, _NAME, QTableWidgetItem(regions.shown[name]))
        for kind, at in _MATCHED.items():
            self.table.setColumnHidden(at, not files[kind])
            offered = {name: f"{name} {alias}".strip() for name, alias in offered_names(files[kind]).items()}
            found = regions.matches(files[kind], getattr(settings, f"{kind}_of"))
            for name in regions.used[:_MOST_LISTS] if files[kind] else []:
                choice = Choice(f"{kind.capitalize()} of {name}", {"": "Not matched: choose…"} | offered)
                choice.choose(found[name])
                choice.activated.connect(partial(self._matched, f"{kind}_of", name, choice))
                self.table.setCellWidget(self._names.index(name), at, choice)
        self.table.blockSignals(False)

    def showEvent(self, _: object) -> None:
        self.refresh()

    def _edited(self, r: int, at: int) -> None:
        if (item := self.table.item(r, at)) is None:
            return
        if at == _NAME:
            self._set_pair(
                "rename", self._names[r], item.text().strip() if item.text().strip() != self._names[r] else ""
            )
            return
        items = (self.table.item(i, _USE) for i in range(len(self._names)))
        ticked = [
            name
            for name, use in zip(self._names, items, strict=True)
            if use and use.checkState() == Qt.CheckState.Checked
        ]
        self._shown = None
        if ticked:
            self._session.set(regions=ticked if len(ticked) < len(self._names) else ())
        self.refresh()

    def _matched(self, setting: str, name: str, choice: Choice, _: int) -> None:
        self._set_pair(setting, name, choice.currentData())

    def _set_pair(self, setting: str, name: str, other: str) -> None:
        kept = [pair for pair in getattr(self._session.project.settings, setting) if not pair.startswith(f"{name}=")]
        self._session.set(**{setting: [*kept, f"{name}={other}"] if other else kept})
