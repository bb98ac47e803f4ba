"""Report: look at the brief, add to it, and save it."""

from functools import partial
from typing import Any

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices, QTextOption
from PySide6.QtWidgets import QTextBrowser

from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.progress import Progress
from climort_engine.common.settings import SECTIONS
from climort_engine.project.project import Project
from climort_engine.project.stages import ANSWER, FACTORS, FIT, PROJECTION, VALIDATION, VALUATION, Stage
from climort_engine.report import REPORT_FORMATS
from climort_engine.report.scope import proposed_title, why_missing
from climort_gui.cross_checking import is_cross_checking, renew_cross_check
from climort_gui.jobs import Job
from climort_gui.panes.pane import Pane
from climort_gui.reporting.additions_card import AdditionsCard
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, Choice, add, button, column, label, named, row, scrolling
from climort_gui.widgets.file_dialogs import ask_to_save
from climort_gui.widgets.run_bar import RunBar
from climort_gui.widgets.settings_form import SettingsCard
from climort_gui.widgets.tick_list import TickList

_WIDEST_PREVIEW = 760
_PARTS: dict[Stage[Any], str] = {
    ANSWER: "the answer",
    FACTORS: "the hot years",
    VALUATION: "the liabilities",
    VALIDATION: "the back-test",
    PROJECTION: "the fans",
}


def _preview(project: Project, section: str, pixels: int, sharpness: float, progress: Progress) -> Any:
    from climort_engine.report.preview import preview

    return preview(project, section, pixels, sharpness, progress)


def _write(project: Project, path: Any, progress: Progress) -> list[Notice]:
    from climort_engine.report.write import write_reports

    return write_reports(project, [path], progress)


class ReportPane(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Report", shows_notes=True)
        self.lengths = {
            length: button(text, partial(self._choose_length, length), "segment")
            for length, text in (("brief", "Brief"), ("full", "Full report"))
        }
        self.heading.insertLayout(1, row(*self.lengths.values(), spacing=4))
        self.formats = Choice("Format", REPORT_FORMATS)
        self.formats.setFixedWidth(160)
        self.run_bar = RunBar(session, "Save…", self._save)
        self.open_button = button("Open it", lambda: QDesktopServices.openUrl(self._saved))
        self._saved = QUrl()
        self.setFocusProxy(self.run_bar.run_button)
        add(self.heading, self.open_button, self.formats, self.run_bar)
        self.heading_card = SettingsCard(session, "First page", ["title", "author"], stacked=True)
        self.additions = AdditionsCard(session)
        self.sections = TickList(lambda names: session.set(sections=names))
        self.regions = TickList(lambda names: session.set(report_regions=names))
        self._sections_card = Card(label("Sections", "heading"), self.sections)
        self._regions_card = Card(label("Regions", "heading"), self.regions)
        side = column(self._sections_card, self.heading_card, self.additions, self._regions_card, None)
        self.section = Choice("Section to preview")
        self.section.activated.connect(self._show_preview)
        self.page = named(QTextBrowser(openLinks=False), "paper")
        self.page.setWordWrapMode(QTextOption.WrapMode.WordWrap)
        self.page.setAccessibleName("Preview")
        self.page.document().setDocumentMargin(20)
        self._previewed: tuple[object, ...] = ()
        self._of_preview: list[Notice] = []
        self._outcome: tuple[Project | None, list[Notice], InputError | None] = None, [], None
        add(self.body, (row(scrolling(side, 270), (column(self.section, (self.page, 1), spacing=6), 1), spacing=12), 1))

    @property
    def _is_brief(self) -> bool:
        return self.session.project.settings.length != "full"

    @property
    def _project(self) -> Project:
        return self.session.project.choose({"length": "brief" if self._is_brief else "full"})

    def begin(self) -> None:
        self.session.work.run(FIT, ANSWER, FACTORS, VALUATION)
        renew_cross_check(self.session)

    def refresh(self) -> None:
        project, settings = self.session.project, self.session.project.settings
        fit = project.current(FIT)
        names = fit.dataset.regions if fit else ()
        if fit and not set(settings.report_regions) <= set(names):
            self.session.set(report_regions=[each for each in settings.report_regions if each in names])
            return
        for length, segment in self.lengths.items():
            segment.setCheckable(True)
            segment.setChecked(self._is_brief == (length == "brief"))
        missing = {name: why_missing(project, name) for name in SECTIONS}
        self.heading_card.refresh()
        self.heading_card.fields["title"].propose(proposed_title(settings.report_regions or names))
        self.additions.refresh()
        self.sections.show_items(SECTIONS, settings.sections, missing)
        self.regions.show_items({name: name for name in names}, settings.report_regions, {})
        self._sections_card.setVisible(not self._is_brief)
        self._regions_card.setVisible(len(names) > 1)
        self.run_bar.run_button.setText("Save the brief…" if self._is_brief else "Save the report…")
        self.run_bar.refresh(fit is not None, True, bool(self.session.jobs.get("report")), "report")
        of, notices, error = self._outcome
        is_latest = of is not None and not project.differs_from(of)
        self.open_button.setVisible(is_latest and not error and not self.session.jobs.get("report"))
        self.notices.show_notices(
            [*self._lacking(), *self._of_preview, *notices * is_latest], error if is_latest else None
        )
        chosen = {name: text for name, text in SECTIONS.items() if name in (settings.sections or SECTIONS)}
        chosen = {name: text for name, text in chosen.items() if not missing[name]} | {"appendix": "Settings and files"}
        self.section.offer({"summary": ""} if self._is_brief else chosen)
        self.section.setVisible(not self._is_brief)
        self._show_preview()

    def _lacking(self) -> list[Notice]:
        project, work = self.session.project, self.session.work
        parts = {stage: name for stage, name in _PARTS.items() if not (self._is_brief and stage is PROJECTION)}
        coming = [name for stage, name in parts.items() if work.is_working_on(stage)]
        coming += ["the cross-check"] * is_cross_checking(self.session)
        stale = [
            name
            for stage, name in parts.items()
            if stage in project.run.results and not (project.result(stage) or work.is_working_on(stage))
        ]
        texts = {
            f"Still being computed: {listed(coming)}. A report that is saved now goes without.": coming,
            f"Out of date, and left out: {listed(stale)}. Open that step again.": stale,
        }
        return [Notice(text, True) for text, names in texts.items() if names]

    def _choose_length(self, length: str) -> None:
        self.session.set(length=length)
        self.refresh()

    def _show_preview(self) -> None:
        project, section = self.session.project, self.section.currentData()
        if self._previewed == (project, section):
            return
        is_new, self._previewed = self._previewed[1:] != (section,), (project, section)
        if project.current(FIT) is None:
            self.page.setPlainText("The report will show here once the model is fitted.")
            self.session.jobs.cancel("preview")
            return
        if is_new:
            self.page.setPlainText("Drawing the figures for the preview…")
        pixels = min(self.width() - 410, _WIDEST_PREVIEW)
        task = partial(_preview, self._project, section, pixels, self.devicePixelRatioF())
        self.session.jobs.start(Job("preview", task, self._take_preview, lambda why: self.page.setPlainText(str(why))))

    def _take_preview(self, preview: Any) -> None:
        place = self.page.verticalScrollBar().value()
        self.page.setHtml(preview.html)
        self.page.verticalScrollBar().setValue(place)
        self._of_preview = preview.notices

    def _save(self) -> None:
        # A title still being typed is taken only once the focus leaves it.
        self.run_bar.run_button.setFocus()
        self.additions.commit()
        path = ask_to_save(self, self.heading_card.fields["title"].shown_text, self.formats.currentData())
        if path is None:
            return
        project = self.session.project

        def on_done(notices: list[Notice]) -> None:
            self._saved, self._outcome = QUrl.fromLocalFile(path), (project, notices, None)
            self.session.reported = project
            self.session.announced.emit(f"Saved {path}", False)

        def on_failed(error: InputError) -> None:
            self._outcome = project, [], error
            self.session.complain(error)

        self.session.jobs.start(Job("report", partial(_write, self._project, path), on_done, on_failed))
