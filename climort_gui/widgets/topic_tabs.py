"""Questions as tabs, each with headings for its topics, and the region and age pickers that all panes share."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QPushButton, QStackedWidget, QTabBar, QWidget

from climort_engine.charts.chart import Chart
from climort_engine.charts.exhibit import Cell, Exhibit, Topic
from climort_engine.common.messages import InputError
from climort_engine.exhibits.catalogue import Questions, Results
from climort_engine.project.additions import ChosenChart
from climort_gui.jobs import Job
from climort_gui.session import Session
from climort_gui.widgets.basics import button, column, keep_focus_near, named, row
from climort_gui.widgets.exhibit_view import ExhibitView
from climort_gui.widgets.pickers import Pickers


class TopicTabs(QWidget):
    opened = Signal()
    """The user chose another tab."""

    def __init__(self, session: Session, questions: Questions, pages: dict[str, QWidget] | None = None) -> None:
        """`pages` are further tabs, after the questions, that need no result."""
        super().__init__()
        self._session, self._questions, self._pages = session, questions, pages or {}
        self.results = Results()
        self._awaited: Mapping[str, str | Exhibit] = {}
        self._chosen: dict[str, str] = {}
        self._drawn: tuple[Any, ...] = ()
        self._place: ChosenChart | None = None
        self.bar = QTabBar(expanding=False)
        self.bar.setAccessibleName("Questions")
        for title in (*questions, *self._pages):
            self.bar.addTab(title)
        self.headings: dict[str, QPushButton] = {}
        for question, topics in questions.items():
            for topic in topics:
                self.headings[topic.id] = button(topic.title, partial(self._open, question, topic.id), "topic")
                self.headings[topic.id].setCheckable(True)
        self.pickers = Pickers(session)
        """Its `places` are left for the pane to place."""
        self.view = ExhibitView(session, self._choose_for_report)
        self._stack = QStackedWidget()
        for page in (self.view, *self._pages.values()):
            self._stack.addWidget(page)
        headings = row(*self.headings.values(), None, self.pickers.options_row, spacing=2)
        self.setLayout(column(self.bar, headings, (self._stack, 1), spacing=6))
        self._job_name = f"exhibit {id(self)}"
        self._veil = named(QFrame(self), "veil")
        self._veil.hide()
        self._wanted_tab = 0
        self.bar.currentChanged.connect(self._tab_changed)
        self.pickers.changed.connect(self._draw_if_visible)

    @property
    def question(self) -> str:
        return self.bar.tabText(self.bar.currentIndex())

    @property
    def topic(self) -> Topic[Results] | None:
        offered = self._offered(self.question)
        return next((each for each in offered if each.id == self._chosen.get(self.question)), next(iter(offered), None))

    @property
    def titles(self) -> list[str]:
        """Of every topic and page that can be opened."""
        return [*(topic.title for question in self._questions for topic in self._offered(question)), *self._pages]

    def open_tab(self, title: str) -> None:
        """By a question, or by a topic's title, which is first sought under the present question."""
        for question in sorted(self._questions, key=lambda each: each != self.question):
            for topic in (topic for topic in self._offered(question) if topic.title == title):
                return self._open(question, topic.id)
        return self.bar.setCurrentIndex([*self._questions, *self._pages].index(title))

    def move_by(self, offset: int) -> None:
        places = [(question, topic.id) for question in self._questions for topic in self._offered(question)]
        places += [(title, "") for title in self._pages]
        if (here := (self.question, self.topic.id if self.topic else "")) in places:
            self._open(*places[(places.index(here) + offset) % len(places)])

    def show_results(self, results: Results, awaited: Mapping[str, str | Exhibit], stale: bool = False) -> None:
        """`awaited` has what to show in place of each part of the results that is yet to come."""
        self.results, self._awaited = results, awaited
        self.bar.blockSignals(True)
        for at, question in enumerate(self._questions):
            if (visible := bool(self._offered(question))) != self.bar.isTabVisible(at):
                self.bar.setTabVisible(at, visible)
        shown = [at for at in range(self.bar.count()) if self.bar.isTabVisible(at)]
        self.bar.setCurrentIndex(self._wanted_tab if self._wanted_tab in shown else next(iter(shown), 0))
        self.bar.blockSignals(False)
        self._veil.setVisible(stale)
        self._veil.raise_()
        self._stack.setEnabled(not stale)
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._veil.setGeometry(self.rect())

    def _offered(self, question: str) -> list[Topic[Results]]:
        """Of the topics that wait for one result only the first shows, since the result decides on the others."""
        topics, firsts = self._questions.get(question, ()), dict[str, str]()
        return [
            topic
            for topic in topics
            if (
                topic.applies(self.results)
                if getattr(self.results, part := topic.parts[0]) is not None
                else part in self._awaited and firsts.setdefault(part, topic.id) == topic.id
            )
        ]

    def _open(self, question: str, topic: str) -> None:
        self._chosen[question] = topic
        self.bar.setCurrentIndex([*self._questions, *self._pages].index(question))
        self._draw()

    def _tab_changed(self, at: int) -> None:
        self._wanted_tab = at
        self._draw()
        self.opened.emit()

    def _draw_if_visible(self) -> None:
        if self.isVisible():
            self._draw()

    def _draw(self) -> None:
        topic, offered, results = self.topic, [each.id for each in self._offered(self.question)], self.results
        for id, heading in self.headings.items():
            if not (visible := id in offered and len(offered) > 1):
                keep_focus_near(heading)
            heading.setVisible(visible)
            heading.setChecked(bool(topic and topic.id == id))
        self._stack.setCurrentWidget(self._pages.get(self.question, self.view))
        dataset = results.dataset_for(topic) if topic else None
        cell = self.pickers.show_for(topic if dataset else None, results, dataset)
        waiting = None if dataset or not topic else self._awaited.get(topic.parts[0])
        wanted = (topic, cell, waiting, *(getattr(results, part) for part in (topic.parts if topic else ())))
        if wanted == self._drawn:
            return
        if wanted[:1] != self._drawn[:1]:
            self.view.verticalScrollBar().setValue(0)
        self._drawn = wanted
        self._session.jobs.cancel(self._job_name)
        if topic is None or dataset is None:
            self.view.show_exhibit(waiting if isinstance(waiting, Exhibit) else Exhibit("", hint=waiting or ""))
        else:
            self._place = ChosenChart(topic.id, "", *self.pickers.names(), "")
            self._build(topic, results, cell)

    def _build(self, topic: Topic[Results], results: Results, cell: Cell) -> None:
        dataset, show = results.dataset_for(topic), partial(self.view.show_exhibit, can_be_chosen=True)
        assert dataset

        def build(_: object = None) -> Exhibit:
            try:
                return topic.build(results, cell).marked_for(dataset)
            except InputError as error:
                return Exhibit(str(error))

        if topic.slow:
            show(Exhibit("", hint=f"{topic.slow}…"))
            self._session.jobs.start(Job(self._job_name, build, show, lambda error: show(Exhibit(str(error)))))
        else:
            show(build())

    def _choose_for_report(self, chart: Chart) -> None:
        assert self._place
        additions, chosen = self._session.project.additions, self._place._replace(chart=chart.id, title=chart.title)
        self._session.edit(additions=additions._replace(charts=tuple(dict.fromkeys([*additions.charts, chosen]))))
        self._session.announced.emit("The chart is in the report.", False)
