"""Import: add the files, match them, and see what they hold."""

import datetime
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMenu, QPlainTextEdit

from climort_engine.charts.exhibit import Exhibit
from climort_engine.common.progress import Progress
from climort_engine.common.settings import without_flags
from climort_engine.data.exposure import WHICH_MEASURE
from climort_engine.data.whereabouts import names_for_codes
from climort_engine.exhibits import catalogue
from climort_engine.exhibits.of_files import reading_chart
from climort_engine.export.csv_file import write_template
from climort_engine.files.reading import Reading
from climort_engine.places.place import Place
from climort_engine.project.stages import DATA
from climort_gui.help import show_help
from climort_gui.importing.ages_page import AgesPage
from climort_gui.importing.file_card import FileCard
from climort_gui.importing.measure_question import MeasureQuestion
from climort_gui.importing.regions_page import RegionsPage
from climort_gui.importing.weeks_card import WeeksCard
from climort_gui.jobs import Job
from climort_gui.panes.pane import Pane
from climort_gui.placing.failure_note import FailureNote
from climort_gui.placing.places_dialog import PlacesDialog
from climort_gui.session import Session
from climort_gui.steps import notices_of, waits_for_measure
from climort_gui.widgets.basics import add, button, column, row, scrolling
from climort_gui.widgets.drop_card import local_files
from climort_gui.widgets.file_dialogs import save_as
from climort_gui.widgets.notice_bar import error_text
from climort_gui.widgets.run_bar import RunBar
from climort_gui.widgets.settings_form import Field
from climort_gui.widgets.topic_tabs import TopicTabs

_KINDS = {
    "deaths": ("Deaths", "Weekly or daily. Drop files here, as downloaded."),
    "population": ("Population (optional)", "By year and age. Drop files here."),
    "climate": ("Climate", "Daily or hourly; tables or NetCDF. Drop files here."),
}
_FETCH = "weather"


class ImportPane(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Import", shows_notes=True)
        self.cards = {kind: FileCard(session, kind, *texts) for kind, texts in _KINDS.items()}
        for card in self.cards.values():
            card.read.connect(self._added)
            card.removed.connect(self._remove)
        self.measure = Field(session, "measure", stacked=True)
        add(self.cards["climate"].body, self.measure)
        self.dialog: PlacesDialog | None = None
        self.fetch_button = button("Fetch…", self._ask_where, "link", "Fetch the weather from NASA POWER")
        self.cards["climate"].heading.insertWidget(1, self.fetch_button)
        self.fetching, self.failure = RunBar(session, "", lambda: None), FailureNote()
        add(self.heading, self.fetching)
        self.scale = Field(session, "population_scale", stacked=True)
        add(self.cards["population"].body, self.scale)
        self.sex = Field(session, "sex", stacked=True)
        add(self.cards["deaths"].body, self.sex)
        self.question = MeasureQuestion(session)
        self.weeks = WeeksCard(session)
        self.regions, self.ages = RegionsPage(session), AgesPage(session)
        self.problems = QPlainTextEdit(readOnly=True, placeholderText="No problems, and nothing was assumed.")
        self.problems.setAccessibleName("Problems and notices")
        self.tabs = TopicTabs(
            session,
            catalogue.IMPORT,
            {"Which regions?": self.regions, "Which ages?": self.ages, "Any problems?": self.problems},
        )
        self.templates_button = button("Blank templates…", role="link")
        menu = QMenu(self)
        for kind in _KINDS:
            menu.addAction(f"For {kind}…").triggered.connect(partial(self._save_template, kind))
        self.templates_button.setMenu(menu)
        downloads = button("What to download", lambda: show_help(self, "downloads"), "link")
        add(self.heading, downloads, self.templates_button, self.tabs.pickers.places)
        # Messages stand beside the cards, which then stay put while files are added.
        self.body.removeWidget(self.notices)
        results = column(self.question, self.failure, self.notices, (self.tabs, 1))
        add(
            self.body,
            (row(scrolling(column(*self.cards.values(), self.weeks, None), 290), (results, 1), spacing=12), 1),
        )
        self._failure: object = None
        self.setAcceptDrops(True)
        self._as_read: tuple[object, Exhibit | str] = None, ""

    def add_files(self, kind: str, paths: list[Path]) -> None:
        self.cards[kind].add_files(paths)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(path.suffix.lower() != ".climort" for path in local_files(event.mimeData())):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.add_files("deaths", local_files(event.mimeData()))

    def refresh(self) -> None:
        session, project = self.session, self.session.project
        for kind, card in self.cards.items():
            card.show_files([each for each in project.readings if each.kind == kind])
        self.fetch_button.setVisible(project.has("deaths") and not project.has("climate"))
        self.fetching.refresh(False, False, True, _FETCH)
        self.fetching.setVisible(bool(session.jobs.get(_FETCH)))
        dataset = project.current(DATA)
        asking = bool(dataset and dataset.measure == "unknown")
        self.measure.setVisible(project.has("climate") and not asking)
        self.question.ask(asking, waits_for_measure(project))
        self.scale.setVisible(project.settings.population_scale != "auto")
        has_sexes = any(each.by_sex or each.sex != "both" for each in project.readings)
        self.sex.setVisible(has_sexes or project.settings.sex != "both")
        for part in (self.sex, self.measure, self.scale, self.weeks, self.regions, self.ages):
            part.refresh()
        lacking = " and ".join(kind for kind in ("deaths", "climate") if not project.has(kind))
        waiting = (
            "The data will show here once the problem above is solved."
            if session.work.failure(DATA)
            else "Checking the data…"
        )
        self.tabs.show_results(catalogue.Results(dataset), {"data": self._so_far(lacking) if lacking else waiting})
        errors = [
            *(error for card in self.cards.values() for error in card.errors),
            *filter(None, [session.work.failure(DATA)]),
        ]
        failure = session.work.failure(DATA)
        if failure is not self._failure and "Which regions?" in str(failure):
            self.tabs.open_tab("Which regions?")
        self._failure = failure
        notices = (
            notices_of(project, DATA) if dataset else [notice for each in project.readings for notice in each.notices]
        )
        self.notices.show_notices([each for each in notices if each != WHICH_MEASURE], next(iter(errors), None))
        lines = ["\n    ".join([error_text(error), *error.problems[1:]]) for error in errors]
        text = without_flags("\n\n".join(dict.fromkeys([*lines, *(each.text for each in notices)])))
        if text != self.problems.toPlainText():
            self.problems.setPlainText(text)

    def _so_far(self, lacking: str) -> Exhibit | str:
        """The files that there are, as they were read."""
        readings = self.session.project.readings
        if self._as_read[0] is not readings:
            latest = {each.kind: each for each in readings if each.kind != "population"}
            charts = tuple(map(reading_chart, latest.values()))
            text = f"Add {lacking} to go on."
            self._as_read = (
                readings,
                Exhibit(text, charts)
                if charts
                else "Drop your files here, or press “Add…”. You can add them all at once.",
            )
        return self._as_read[1]

    def _added(self, reading: Reading, replaced: Reading | None) -> None:
        # The same file again takes its own place, and real data never joins the example's.
        kept = [
            each
            for each in self.session.project.readings
            if each is not replaced
            and not (each.kind == reading.kind and (each.synthetic or each.is_same_file(reading)))
        ]
        project = replace(self.session.project, readings=(*kept, reading))
        if reading.kind == "deaths" and (names := names_for_codes(reading, project.settings.rename)):
            project = project.choose({"rename": (*project.settings.rename, *names)})
        self.session.change_to(project)

    def _ask_where(self) -> None:
        self.dialog = PlacesDialog(self.window(), self.session, "Fetch their weather")
        self.dialog.finished.connect(lambda: setattr(self, "dialog", None))
        self.dialog.used.connect(self._fetch_weather)
        self.dialog.open()

    def _fetch_weather(self, places: dict[str, Place]) -> None:
        def task(progress: Progress) -> list[Reading]:
            from climort_engine.download.study import fetch_weather

            return fetch_weather(places, datetime.date.today(), progress)

        def on_done(readings: list[Reading]) -> None:
            self.session.edit(readings=(*self.session.project.readings, *readings))

        self.failure.show_error(None)
        self.session.jobs.start(Job(_FETCH, task, on_done, self.failure.show_error))

    def _remove(self, reading: Reading) -> None:
        self.session.edit(readings=tuple(each for each in self.session.project.readings if each is not reading))

    def _save_template(self, kind: str, _: bool = False) -> None:
        save_as(self, self.session, kind, "csv", partial(write_template, kind))
