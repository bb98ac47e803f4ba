"""The fields of the mapping screen."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from climort_engine.common.messages import InputError
from climort_engine.files.choices import EVERY, MENUS, Choices, Question
from climort_engine.files.preview import Preview
from climort_gui.widgets.basics import Card, Choice, add, button, clear, column, holding, label, row
from climort_gui.widgets.settings_form import Number

_MENUS_OF = {
    "deaths": ("across", "weeks", "sex", "absent", "flagged", "top_age", "date_order", "decimal", "encoding"),
    "population": ("across", "sex", "scale", "top_age", "flagged", "decimal", "encoding"),
    "climate": ("across", "unit", "variable", "flagged", "date_order", "decimal", "encoding"),
}
_FOR_ANY_FILE = ("unit", "variable")
_ONLY_ONCE_ASKED = ("repeats", "counts", "extremes")
_NO_YEAR = 1749


def _optional_number(name: str, lowest: int, highest: int, unset: str) -> Number:
    number = Number(name, (lowest, highest), 0)
    number.setSpecialValueText(unset)
    return number


class RegionList(Card):
    changed = Signal(dict)

    def __init__(self) -> None:
        self.search = QLineEdit(placeholderText="Search")
        self.search.setAccessibleName("Search the regions")
        self.search.textChanged.connect(self._filter)
        self.list = QListWidget()
        self.list.setAccessibleName("Regions to read")
        self.list.setFixedHeight(150)
        self.list.itemChanged.connect(self._ticked)
        self._names: dict[str, str] = {}
        everything = button("All", lambda: self.changed.emit({"regions": (EVERY,)}), "link", "Read all regions")
        super().__init__(
            row((label("Read only these regions", "heading"), 1), everything), self.search, self.list, spacing=4
        )

    def show_regions(self, names: dict[str, str], chosen: tuple[str, ...]) -> None:
        self.setVisible(len(names) > 1)
        self.list.blockSignals(True)
        if names != self._names:
            self._names = names
            self.list.clear()
            for name, alias in names.items():
                self.list.addItem(QListWidgetItem(f"{name}  {alias}".strip()))
            self._filter()
        for i, name in enumerate(names):
            self.list.item(i).setCheckState(Qt.CheckState.Checked if name in chosen else Qt.CheckState.Unchecked)
        self.list.blockSignals(False)

    def _filter(self) -> None:
        for i in range(self.list.count()):
            self.list.item(i).setHidden(self.search.text().casefold() not in self.list.item(i).text().casefold())

    def _ticked(self) -> None:
        ticked = (name for i, name in enumerate(self._names) if self.list.item(i).checkState() == Qt.CheckState.Checked)
        self.changed.emit({"regions": tuple(ticked)})


class PointList(Card):
    changed = Signal(dict)

    def __init__(self) -> None:
        self._points: tuple[tuple[str, float, float], ...] = ()
        self._list = column(spacing=0)
        self.name = QLineEdit(placeholderText="Region, as in the deaths")
        self.name.setAccessibleName("Region of the point")
        self.latitude, self.longitude = (
            Number("Latitude", (-90, 90), 4, "°N"),
            Number("Longitude", (-180, 360), 4, "°E"),
        )
        self.add_button = button("Add this point", self._add)
        hint = label("The nearest grid point is read. South and west are negative.", "hint")
        numbers = row((self.latitude, 1), (self.longitude, 1), spacing=4)
        super().__init__(label("Points", "heading"), hint, self._list, self.name, numbers, self.add_button, spacing=4)

    def show_points(self, points: tuple[tuple[str, float, float], ...]) -> None:
        self._points = points
        clear(self._list)
        for point in points:
            rest = {"points": tuple(each for each in points if each != point)}
            remove = button("×", partial(self.changed.emit, rest), "link", f"Remove {point[0]}")
            add(self._list, row((label("{} {:g}, {:g}".format(*point).strip()), 1), remove))

    def _add(self) -> None:
        point = (self.name.text().strip(), self.latitude.value(), self.longitude.value())
        self.name.clear()
        self.changed.emit({"points": (*(each for each in self._points if each[0] != point[0]), point)})


class ChoicesForm(QWidget):
    changed = Signal(dict)

    def __init__(self, kind: str) -> None:
        super().__init__()
        self.sheet = Choice("Sheet")
        self.sheet.activated.connect(
            lambda: self.changed.emit({"sheets": tuple(filter(None, [self.sheet.currentData()]))})
        )
        self.header_row = _optional_number("Header row", -1, 10**6, "Detect")
        self.header_row.valueChanged.connect(lambda n: self.changed.emit({"header_row": None if n < 0 else int(n)}))
        self.last_row = _optional_number("Last row", 0, 10**8, "The end")
        self.last_row.valueChanged.connect(lambda n: self.changed.emit({"last_row": int(n) or None}))
        self.menus = {
            name: Choice(MENUS[name][0], {"": "Detect"} | MENUS[name][1])
            for name in (*_MENUS_OF[kind], *_ONLY_ONCE_ASKED)
        }
        for name, menu in self.menus.items():
            menu.activated.connect(lambda _, name=name: self.changed.emit({name: self.menus[name].currentData()}))
        self.years = [_optional_number(name, _NO_YEAR, 2350, "Any") for name in ("From year", "To year")]
        for year in self.years:
            year.valueChanged.connect(self._set_years)
        self.region = QLineEdit(placeholderText="If the file has one place")
        self.region.setAccessibleName("Region's name")
        self.region.editingFinished.connect(self._set_region)
        hours = {f"{ahead:g}": f"UTC{ahead:+g}" for ahead in sorted([*range(-11, 14), -3.5, 3.5, 5.5, 9.5])}
        self.zone = Choice("Time zone of the days", {"": "From the longitude"} | hours)
        self.zone.activated.connect(lambda: self.changed.emit({"zone": self.zone.currentData()}))
        self.regions, self.points = RegionList(), PointList()
        self.regions.changed.connect(self.changed)
        self.points.changed.connect(self.changed)
        self.picks = button("Undo my answers and roles", lambda: self.changed.emit({"picks": (), "columns": ()}))
        fields = (self.sheet, self.header_row, self.last_row, *self.menus.values(), self.zone, *self.years, self.region)
        self._rows = {field: holding(row((label(field.accessibleName()), 2), (field, 3))) for field in fields}
        self.setLayout(column(self.points, self.regions, Card(*self._rows.values(), self.picks, spacing=5)))
        self._choices = Choices()
        self._rows[self.zone].setVisible(kind == "climate")

    def show_choices(self, choices: Choices, shown: Preview) -> None:
        self._choices = choices
        self.sheet.offer({"": "Detect", **{name: name for name in shown.sheets}, EVERY: "All that fit"})
        self.sheet.choose(next(iter(choices.sheets), ""))
        self.header_row.setSpecialValueText(f"Detect ({shown.header_row})" if shown.header_row else "Detect")
        first, last = choices.years or (_NO_YEAR, _NO_YEAR)
        numbers = (
            -1 if choices.header_row is None else choices.header_row,
            choices.last_row or 0,
            first,
            last % 9999 or _NO_YEAR,
        )
        for field, value in zip((self.header_row, self.last_row, *self.years), numbers, strict=True):
            field.blockSignals(True)
            field.setValue(value)
            field.blockSignals(False)
        for name, menu in self.menus.items():
            menu.choose(getattr(choices, name))
            is_of_use = getattr(choices, name) if name in _ONLY_ONCE_ASKED else shown.is_table or name in _FOR_ANY_FILE
            self._rows[menu].setVisible(bool(is_of_use))
        for widget in (self.header_row, self.last_row):
            self._rows[widget].setVisible(shown.is_table)
        self._rows[self.sheet].setVisible(len(shown.sheets) > 1)
        self.zone.choose(choices.zone)
        if not self.region.hasFocus():
            self.region.setText(choices.region)
        self.regions.show_regions(shown.regions, choices.regions)
        self.points.setVisible(bool(choices.points) or _asks_for_points(shown.error))
        self.points.show_points(choices.points)
        self.picks.setVisible(bool(choices.picks or choices.columns))

    def _set_years(self) -> None:
        first, last = (int(each.value()) for each in self.years)
        self.changed.emit({"years": None if first == last == _NO_YEAR else (first, 9999 if last == _NO_YEAR else last)})

    def _set_region(self) -> None:
        if self.region.text().strip() != self._choices.region:
            self.changed.emit({"region": self.region.text().strip()})


def _asks_for_points(error: InputError | None) -> bool:
    return isinstance(error, Question) and error.choice == "points"
