"""Pick places, and fetch all that a study of them needs."""

from functools import partial
from typing import Any

from climort_engine.common.messages import InputError
from climort_engine.common.progress import Progress
from climort_gui.jobs import Job
from climort_gui.placing.failure_note import FailureNote
from climort_gui.placing.search_box import SearchBox
from climort_gui.project_files import ProjectFiles
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, add, button, clear, column, label, row, tick_box
from climort_gui.widgets.run_bar import RunBar

_JOB = "download"


def _fetch(places: list[Any], projected: bool, progress: Progress) -> Any:
    from climort_engine.download.study import fetch_study

    return fetch_study(places, progress, projected)


class DownloadCard(Card):
    def __init__(self, session: Session, files: ProjectFiles) -> None:
        self._session, self._files, self.places = session, files, list[Any]()
        self.search = SearchBox(session, "A city, region or country, such as Rome")
        self.search.picked.connect(lambda place: self._choose([*self.places, place]))
        self._chosen, self.failure = column(spacing=2), FailureNote()
        self.projected = tick_box("With Eurostat's projected population", lambda: None)
        self.run_bar = RunBar(session, "Fetch the data", self._start)
        hint = "Deaths and population come from Eurostat, for Europe. Weather comes from NASA POWER, for anywhere."
        super().__init__(
            label("Pick a place", "finding"),
            self.search,
            self._chosen,
            self.failure,
            row((label(hint, "hint"), 1), self.projected, self.run_bar, spacing=14),
        )
        session.replaced.connect(lambda: self._choose([]))

    def refresh(self) -> None:
        self.projected.setVisible(bool(self.places))
        self.run_bar.refresh(bool(self.places), True, bool(self._session.jobs.get(_JOB)), _JOB)

    def _choose(self, places: list[Any]) -> None:
        self.places = list(dict.fromkeys(places))
        self.failure.show_error(None)
        clear(self._chosen)
        for place in self.places:
            add(self._chosen, self._line(place))
        self.refresh()
        if self.places:
            self.run_bar.run_button.setFocus()

    def _line(self, place: Any) -> Any:
        from climort_engine.download.study import what_to_expect

        others = [each for each in self.places if each != place]
        note, regions = what_to_expect(place)
        line = row(label(place.label, "heading", wrap=False), (label(note, "hint"), 1), spacing=10)
        if regions:
            add(line, button(f"Take its {len(regions)} regions", partial(self._choose, [*others, *regions]), "link"))
        add(line, button("×", partial(self._choose, others), "link", f"Remove {place.name}"))
        return line

    def _start(self) -> None:
        self.failure.show_error(None)
        task = partial(_fetch, self.places, self.projected.isChecked())
        self._files.if_nothing_is_lost(lambda: self._session.jobs.start(Job(_JOB, task, self._fetched, self._failed)))

    def _fetched(self, study: Any) -> None:
        self._files.start_from(study.readings, study.settings)

    def _failed(self, error: InputError) -> None:
        self.failure.show_error(error)
