"""Confirm, or say, where each region is."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QListWidget, QWidget

from climort_engine.data.whereabouts import as_setting, whereabouts
from climort_engine.places.place import Place
from climort_gui.placing.search_box import SearchBox
from climort_gui.session import Session
from climort_gui.widgets.basics import button, column, label, row


class PlacesDialog(QDialog):
    used = Signal(object)
    """Each region's place, by its name in the deaths."""

    def __init__(self, parent: QWidget, session: Session, action: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Where the regions are")
        self._session, self._changed = session, dict[str, Place]()
        self._regions = whereabouts(session.project.readings, session.project.settings)
        self.list = QListWidget()
        self.list.setAccessibleName("Regions")
        self.list.addItems([""] * len(self._regions))
        self._question = label("", "heading")
        self.search = SearchBox(session, "A town, a code, or a point like 41.9, 12.5")
        self.search.picked.connect(self._place)
        self.list.currentRowChanged.connect(self._ask)
        self.use_button = button(action, self._use, "primary")
        buttons = row(None, button("Cancel", self.reject), self.use_button)
        self.setLayout(column((self.list, 1), self._question, self.search, buttons, margins=(16, 16, 16, 16)))
        self.resize(620, 460)
        session.replaced.connect(self.reject)
        self._refresh()

    def done(self, result: int) -> None:
        self.search.stop()
        super().done(result)

    def _known(self) -> dict[str, Place]:
        return {each.in_file: each.options[0] for each in self._regions if len(each.options) == 1} | self._changed

    def _refresh(self) -> None:
        known = self._known()
        for at, region in enumerate(self._regions):
            place = known.get(region.in_file)
            self.list.item(at).setText(f"{region.shown}:  {place.label if place else 'please say where'}")
        unknown = [at for at, region in enumerate(self._regions) if region.in_file not in known]
        self.list.setCurrentRow(next(iter(unknown), max(self.list.currentRow(), 0)))
        self.use_button.setEnabled(not unknown)
        (self.search if unknown else self.use_button).setFocus()

    def _ask(self, at: int) -> None:
        region = self._regions[at]
        is_known = region.in_file in self._known()
        self._question.setText(f"Is {region.shown} somewhere else?" if is_known else f"Where is {region.shown}?")
        self.search.offer([] if is_known else region.options)

    def _place(self, place: Place) -> None:
        self._changed[self._regions[self.list.currentRow()].in_file] = place
        self._refresh()

    def _use(self) -> None:
        kept = [
            pair
            for pair in self._session.project.settings.where
            if not pair.startswith(tuple(f"{name}=" for name in self._changed))
        ]
        self._session.set(where=[*(as_setting(name, place) for name, place in self._changed.items()), *kept])
        self.used.emit(self._known())
        self.accept()
