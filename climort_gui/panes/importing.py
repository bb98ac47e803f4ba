"""Import: add the files, and see what they hold."""

from functools import partial
from pathlib import Path

from climort_engine.data.checks import COVID_PERIOD, includes_pandemic
from climort_engine.exhibits.of_data import DATA_TOPICS
from climort_engine.files.read import read_file
from climort_engine.files.reading import Reading
from climort_gui.jobs import Job
from climort_gui.panes.pane import Pane
from climort_gui.session import Session
from climort_gui.widgets.basics import ShortenedLabel, add, button, clear, column, label, row, scrolling
from climort_gui.widgets.drop_card import DropCard
from climort_gui.widgets.file_dialogs import ask_to_open
from climort_gui.widgets.settings_form import SettingsCard
from climort_gui.widgets.topic_tabs import TopicTabs

_KINDS = {
    "deaths": ("Deaths", "region, age_group, week, deaths"),
    "population": ("Population (optional)", "region, age_group, year, population"),
    "climate": ("Climate", "region, date, mean, min, max"),
}


class ImportPane(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Import", "Drop files on a card, or press Add.")
        self._error = ""
        self._lists = {kind: column(spacing=0) for kind in _KINDS}
        self.add_buttons = {
            kind: button("Add…", partial(self._browse, kind), "link", f"Add {kind} files") for kind in _KINDS
        }
        cards = []
        for kind, (title, columns) in _KINDS.items():
            heading = row((label(title, "heading"), 1), self.add_buttons[kind])
            cards.append(DropCard(heading, label(f"CSV with {columns}", "hint"), self._lists[kind]))
            cards[-1].dropped.connect(partial(self.add_files, kind))
        self.choices = SettingsCard(
            session, "What to use", list(session.analysis.settings.of_stage("data")), stacked=True
        )
        self.covid_button = button("Exclude COVID-19", self._exclude_covid)
        self.tabs = TopicTabs(session, DATA_TOPICS)
        add(self.heading, self.covid_button, self.tabs.pickers)
        add(self.body, (row(scrolling(column(*cards, self.choices, None), 300), (self.tabs, 1), spacing=12), 1))

    def add_files(self, kind: str, paths: list[Path]) -> None:
        self._error = ""
        for path in paths:
            read = partial(lambda path, _: read_file(kind, path), path)
            self.session.jobs.start(Job(f"read {kind} {path}", read, self._added, self._failed))

    def refresh(self) -> None:
        analysis = self.session.analysis
        for kind, layout in self._lists.items():
            clear(layout)
            for reading in analysis.readings:
                if reading.kind == kind:
                    add(
                        layout,
                        row(
                            (ShortenedLabel(reading.name), 1), button("Remove", partial(self._remove, reading), "link")
                        ),
                    )
        dataset = analysis.current("data")
        self.choices.refresh()
        self.covid_button.setVisible(dataset is not None and includes_pandemic(dataset))
        self.tabs.show_source(dataset, dataset, "Add deaths and climate to see the data here.")
        self.notices.show_notices(dataset.notices if dataset else (), self._error or self.session.failure("data"))

    def _browse(self, kind: str) -> None:
        self.add_files(kind, ask_to_open(self, f"Add {kind} files"))

    def _added(self, reading: Reading) -> None:
        self.session.edit(readings=(*self.session.analysis.readings, reading))

    def _failed(self, message: str) -> None:
        self._error = message

    def _remove(self, reading: Reading) -> None:
        self.session.edit(readings=tuple(each for each in self.session.analysis.readings if each is not reading))

    def _exclude_covid(self) -> None:
        self.session.set(exclude=(*self.session.analysis.settings.exclude, ":".join(COVID_PERIOD)))
