"""Tabs of exhibits, with the region and age pickers that all panes share."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QStackedWidget, QTabBar, QWidget

from climort_engine.charts.exhibit import Cell, Exhibit, Topic
from climort_engine.charts.wording import age_name
from climort_engine.common.messages import InputError
from climort_engine.data.dataset import Dataset
from climort_gui.jobs import Job
from climort_gui.session import Session
from climort_gui.widgets.basics import Choice, column, named, row
from climort_gui.widgets.exhibit_view import ExhibitView


class TopicTabs(QWidget):
    def __init__(self, session: Session, topics: Sequence[Topic[Any]], pages: dict[str, QWidget] | None = None) -> None:
        """`pages` are further tabs, after the topics, that need no result."""
        super().__init__()
        self._session, self._topics, self._pages = session, {topic.title: topic for topic in topics}, pages or {}
        self._source: Any = None
        self._dataset: Dataset | None = None
        self._placeholder = ""
        self._drawn: tuple[Any, ...] = ()
        self.bar = QTabBar(expanding=False)
        self.bar.setAccessibleName("Results")
        for title in (*self._topics, *self._pages):
            self.bar.addTab(title)
        self.regions, self.ages = Choice("Region"), Choice("Age group")
        self.regions.setFixedWidth(150)
        self.ages.setFixedWidth(120)
        self.pickers = row(self.regions, self.ages)
        """Left for the pane to place."""
        self.view = ExhibitView(session)
        self._stack = QStackedWidget()
        for page in (self.view, *self._pages.values()):
            self._stack.addWidget(page)
        self.options: dict[str, Choice] = {}
        self._options_row = row(None)
        self.setLayout(column(self.bar, self._options_row, (self._stack, 1), spacing=6))
        self._job_name = f"exhibit {id(self)}"
        self._veil = named(QFrame(self), "veil")
        self._veil.hide()
        self.bar.currentChanged.connect(self._draw)
        self.regions.activated.connect(lambda: session.pick(self.regions.currentData(), session.age))
        self.ages.activated.connect(lambda: session.pick(session.region, self.ages.currentData()))
        session.picked.connect(self._draw_if_visible)

    @property
    def source(self) -> Any:
        return self._source

    @property
    def title(self) -> str:
        return self.bar.tabText(self.bar.currentIndex())

    @property
    def titles(self) -> list[str]:
        return [self.bar.tabText(i) for i in range(self.bar.count()) if self.bar.isTabVisible(i)]

    def open_tab(self, title: str) -> None:
        self.bar.setCurrentIndex([*self._topics, *self._pages].index(title))

    def show_source(self, source: Any, dataset: Dataset | None, placeholder: str = "", stale: bool = False) -> None:
        self._source, self._dataset, self._placeholder = source, dataset, placeholder
        self.bar.blockSignals(True)
        for i, topic in enumerate(self._topics.values()):
            visible = source is None or topic.applies(source)
            if visible != self.bar.isTabVisible(i):
                self.bar.setTabVisible(i, visible)
        if self.title not in self.titles:
            self.open_tab(self.titles[0])
        self.bar.blockSignals(False)
        self.bar.setVisible(source is not None or bool(self._pages))
        self._veil.setVisible(stale)
        self._veil.raise_()
        self._stack.setEnabled(not stale)
        self._draw()

    def show_live(self, exhibit: Exhibit) -> None:
        """Show an unfinished result in place of the tabs."""
        self.show_source(None, None)
        self._drawn = ()
        self.view.show_exhibit(exhibit)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._veil.setGeometry(self.rect())

    def _draw_if_visible(self) -> None:
        if self.isVisible():
            self._draw()

    def _draw(self) -> None:
        topic = self._topics.get(self.title) if self._source is not None else None
        self.regions.setVisible(bool(topic and topic.by_region))
        self.ages.setVisible(bool(topic and topic.by_age))
        self._stack.setCurrentWidget(self._pages.get(self.title, self.view))
        if self.title in self._pages:
            return
        cell = self._picked_cell(bool(topic and topic.has_totals))._replace(options=self._picked_options(topic))
        wanted = (topic, self._source, cell, self._placeholder if topic is None else "")
        if wanted == self._drawn:
            return
        if wanted[:1] != self._drawn[:1]:
            self.view.verticalScrollBar().setValue(0)
        self._drawn = wanted
        self._session.jobs.cancel(self._job_name)
        if topic is None or self._dataset is None:
            self.view.show_exhibit(Exhibit("", hint=self._placeholder))
            return
        source, dataset = self._source, self._dataset

        def build(_: object = None) -> Exhibit:
            try:
                return topic.build(source, cell).marked_for(dataset)
            except InputError as error:
                return Exhibit(str(error))

        if topic.slow:
            self.view.show_exhibit(Exhibit("", hint="Working…"))
            show = self.view.show_exhibit
            self._session.jobs.start(Job(self._job_name, build, show, lambda error: show(Exhibit(str(error)))))
        else:
            self.view.show_exhibit(build())

    def _picked_options(self, topic: Topic[Any] | None) -> tuple[int, ...]:
        offered = topic.options(self._source) if topic else {}
        for name in offered:
            if name not in self.options:
                self.options[name] = Choice(name)
                self.options[name].setFixedWidth(210)
                self.options[name].activated.connect(self._draw)
                self._options_row.insertWidget(len(self.options) - 1, self.options[name])
            self.options[name].offer({str(i): text for i, text in enumerate(offered[name])})
        for name, picker in self.options.items():
            picker.setVisible(name in offered)
        return tuple(self.options[name].currentIndex() for name in offered)

    def _picked_cell(self, has_totals: bool) -> Cell:
        if (data := self._dataset) is None:
            return Cell()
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
