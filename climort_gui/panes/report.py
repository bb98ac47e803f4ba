"""Report: choose what goes in, look at it, and save it."""

from functools import partial

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices, QTextOption
from PySide6.QtWidgets import QTabBar, QTextBrowser

from climort_engine.common.messages import InputError, Notice
from climort_engine.common.progress import Progress
from climort_engine.common.settings import SECTIONS
from climort_engine.project.project import Project
from climort_engine.project.stages import FIT
from climort_engine.report import REPORT_FORMATS
from climort_engine.report.scope import why_missing
from climort_gui.jobs import Job
from climort_gui.panes.pane import Pane
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, Choice, add, button, column, label, named, row, scrolling
from climort_gui.widgets.file_dialogs import ask_to_save
from climort_gui.widgets.run_bar import RunBar
from climort_gui.widgets.settings_form import SettingsCard
from climort_gui.widgets.tick_list import TickList

_SHORT_TITLES = {"summary": "Findings", "risk": "Risk", "loadings": "Loadings", "attributable": "Deaths"}
_WIDEST_PREVIEW = 760


def _preview(project: Project, section: str, pixels: int, sharpness: float, progress: Progress) -> str:
    from climort_engine.report.preview import preview_html

    return preview_html(project, section, pixels, sharpness, progress)


class ReportPane(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Report")
        self.formats = Choice("Format", REPORT_FORMATS)
        self.formats.setFixedWidth(170)
        self.run_bar = RunBar(session, "Save report…", self._save)
        self.open_button = button("Open it", lambda: QDesktopServices.openUrl(self._saved))
        self._saved = QUrl()
        add(self.heading, self.open_button, self.formats, self.run_bar)
        self.heading_card = SettingsCard(session, "First page", ["title", "author"], stacked=True)
        self.sections = TickList(lambda names: session.set(sections=names))
        self.regions = TickList(lambda names: session.set(report_regions=names))
        always = label("The appendix of settings, notices and files is always included.", "hint")
        self._regions_card = Card(label("Regions", "heading"), self.regions)
        side = column(
            self.heading_card, Card(label("Sections", "heading"), self.sections, always), self._regions_card, None
        )
        self.bar = QTabBar(expanding=False)
        self.bar.setAccessibleName("Section to preview")
        self._tabs = [*SECTIONS, "appendix"]
        for name in self._tabs:
            self.bar.addTab(_SHORT_TITLES.get(name) or SECTIONS.get(name, "Appendix"))
        self.bar.currentChanged.connect(self._show_preview)
        self.page = named(QTextBrowser(openLinks=False), "paper")
        self.page.setWordWrapMode(QTextOption.WrapMode.WordWrap)
        self.page.setAccessibleName("Preview")
        self.page.document().setDocumentMargin(20)
        self._previewed: tuple[object, ...] = ()
        self._outcome: tuple[Project | None, list[Notice], InputError | None] = None, [], None
        add(self.body, (row(scrolling(side, 270), (column(self.bar, (self.page, 1), spacing=6), 1), spacing=12), 1))

    def refresh(self) -> None:
        project, settings = self.session.project, self.session.project.settings
        fit = project.current(FIT)
        names = fit.dataset.regions if fit else ()
        if fit and not set(settings.report_regions) <= set(names):
            self.session.set(report_regions=[each for each in settings.report_regions if each in names])
            return
        missing = {name: why_missing(project, name) for name in SECTIONS}
        self.heading_card.refresh()
        self.sections.show_items(SECTIONS, settings.sections, missing)
        self.regions.show_items({name: name for name in names}, settings.report_regions, {})
        self._regions_card.setVisible(len(names) > 1)
        self.run_bar.refresh(fit is not None, True, bool(self.session.jobs.get("report")), "report")
        of, notices, error = self._outcome
        self.open_button.setVisible(of is project and not error and not self.session.jobs.get("report"))
        stale = [SECTIONS[name] for name in ("validation", "projection") if missing[name] == "out of date"]
        warnings = [
            Notice(f"“{title}” is out of date, and is left out until you run it again.", True) for title in stale
        ]
        self.notices.show_notices(warnings + notices * (of is project), error if of is project else None)
        self.bar.blockSignals(True)
        for i, name in enumerate(self._tabs):
            shown = name == "appendix" or (not missing[name] and name in (settings.sections or SECTIONS))
            if shown != self.bar.isTabVisible(i):
                self.bar.setTabVisible(i, shown)
        if not self.bar.isTabVisible(self.bar.currentIndex()):
            self.bar.setCurrentIndex(next(i for i in range(self.bar.count()) if self.bar.isTabVisible(i)))
        self.bar.blockSignals(False)
        self._show_preview()

    def _show_preview(self) -> None:
        project, section = self.session.project, self._tabs[self.bar.currentIndex()]
        if self._previewed == (project, section):
            return
        self._previewed = (project, section)
        if project.current(FIT) is None:
            self.page.setPlainText("The fit is out of date. Fit the model again, and the report will show here.")
            self.session.jobs.cancel("preview")
            return
        self.page.setPlainText("Preparing the preview…")
        pixels = min(self.width() - 410, _WIDEST_PREVIEW)
        task = partial(_preview, project, section, pixels, self.devicePixelRatioF())
        self.session.jobs.start(
            Job("preview", task, self.page.setHtml, lambda error: self.page.setPlainText(str(error)))
        )

    def _save(self) -> None:
        # A title still being typed is taken only once the focus leaves it.
        self.run_bar.run_button.setFocus()
        path = ask_to_save(self, self.session.project.settings.title or "Climort report", self.formats.currentData())
        if path is None:
            return
        project = self.session.project

        def write(progress: Progress) -> list[Notice]:
            from climort_engine.report.write import write_reports

            return write_reports(project, [path], progress)

        def on_done(notices: list[Notice]) -> None:
            self._saved, self._outcome = QUrl.fromLocalFile(path), (project, notices, None)
            self.session.reported = project
            self.session.announced.emit(f"Saved {path}", False)

        def on_failed(error: InputError) -> None:
            self._outcome = project, [], error
            self.session.complain(error)

        self.session.jobs.start(Job("report", write, on_done, on_failed))
