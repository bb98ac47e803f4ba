"""Pick the region, the age group and a topic's own options."""

from PySide6.QtCore import QObject, Signal

from climort_engine.charts.exhibit import Cell, Topic
from climort_engine.charts.wording import age_name
from climort_engine.data.dataset import Dataset
from climort_engine.exhibits.catalogue import Results
from climort_gui.session import Session
from climort_gui.widgets.basics import Choice, add, row


class Pickers(QObject):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.regions, self.ages = Choice("Region"), Choice("Age group")
        self.setParent(self.regions)
        self.regions.setFixedWidth(150)
        self.ages.setFixedWidth(120)
        self.options: dict[str, Choice] = {}
        self._offered: list[str] = []
        self.places, self.options_row = row(self.regions, self.ages), row()
        self.regions.activated.connect(lambda: session.pick(self.regions.currentData(), session.age))
        self.ages.activated.connect(lambda: session.pick(session.region, self.ages.currentData()))
        session.picked.connect(self.changed)

    def show_for(self, topic: Topic[Results] | None, results: Results, data: Dataset | None) -> Cell:
        self.regions.setVisible(bool(topic and data and topic.by_region and len(data.regions) > 1))
        self.ages.setVisible(bool(topic and data and topic.by_age and len(data.ages) > 1))
        policy = self.ages.sizePolicy()
        # So that the regions' list stays where it is.
        policy.setRetainSizeWhenHidden(not self.regions.isHidden())
        self.ages.setSizePolicy(policy)
        offered = topic.options(results) if topic else {}
        self._offered = list(offered)
        for name, texts in offered.items():
            if name not in self.options:
                self.options[name] = Choice(name)
                self.options[name].activated.connect(self.changed)
                add(self.options_row, self.options[name])
            self.options[name].offer({str(at): text for at, text in enumerate(texts)})
            self.options[name].setFixedWidth(min(self.options[name].view().minimumWidth() + 10, 190))
        for name, picker in self.options.items():
            picker.setVisible(name in offered)
        cell = self._cell(data, topic.has_totals) if topic and data else Cell()
        return cell._replace(options=tuple(self.options[name].currentIndex() for name in offered))

    def names(self) -> tuple[str, str, tuple[str, ...]]:
        """Of the region, the age and the options that are showing."""
        options = tuple(self.options[name].currentText() for name in self._offered)
        return self.regions.currentData() or "", self.ages.currentData() or "", options

    def _cell(self, data: Dataset, has_totals: bool) -> Cell:
        regions, ages = {name: name for name in data.regions}, {name: age_name(name) for name in data.ages}
        all_regions, all_ages = (has_totals and len(each) > 1 for each in (regions, ages))
        self.regions.offer({"": "All regions"} | regions if all_regions else regions)
        self.ages.offer({"": "All ages"} | ages if all_ages else ages)
        all_regions &= self._session.region not in regions
        all_ages &= self._session.age not in ages
        # Without a total or a pick, show the oldest group, which feels the weather most.
        region = self._session.region if self._session.region in regions else data.regions[0]
        age = self._session.age if self._session.age in ages else data.ages[-1]
        self.regions.choose("" if all_regions else region)
        self.ages.choose("" if all_ages else age)
        return Cell(data.regions.index(region), data.ages.index(age), (), all_regions, all_ages)
