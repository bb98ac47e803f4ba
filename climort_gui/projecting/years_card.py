"""Pick the years that the answer averages."""

from climort_engine.common.settings import year_span
from climort_engine.common.weeks import iso_years
from climort_engine.project.stages import ANSWER, DATA
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, Choice, button, label, row


class YearsCard(Card):
    def __init__(self, session: Session) -> None:
        self._session = session
        self.first, self.last = Choice("First year of the answer"), Choice("Last year of the answer")
        self.first.activated.connect(lambda: self._commit(moved_first=True))
        self.last.activated.connect(lambda: self._commit(moved_first=False))
        self._span = (0, 0)
        self.reset_button = button("Reset", lambda: session.set(answer_years=""), "link", "Use the last ten years")
        heading = row((label("Years of the answer", "heading"), 1), self.reset_button, spacing=0)
        super().__init__(heading, row((self.first, 1), label("to"), (self.last, 1)), spacing=4)

    def refresh(self) -> None:
        project = self._session.project
        data, answer, chosen = project.latest(DATA), project.latest(ANSWER), project.settings.answer_years
        spans = (
            [year_span(chosen)] if chosen else [answer.years_of(name) for name in answer.scenarios] if answer else []
        )
        self.setVisible(bool(data and spans))
        self.reset_button.setVisible(bool(chosen))
        if data and spans:
            self._span = first, last = max(spans)
            start = min(int(iso_years(data.weeks[-1:])[0]) + 1, first)
            end = max([last, *(each.last_year for each in project.scenarios)])
            for picker, year in ((self.first, first), (self.last, last)):
                picker.offer({str(each): str(each) for each in range(start, end + 1)})
                picker.choose(str(year))

    def _commit(self, moved_first: bool) -> None:
        """A new first year keeps the period's length."""
        first, last, length = int(self.first.currentData()), int(self.last.currentData()), self._span[1] - self._span[0]
        if moved_first:
            last = min(first + length, int(self.last.itemData(self.last.count() - 1)))
        elif last < first:
            first = max(last - length, int(self.first.itemData(0)))
        self._session.set(answer_years=f"{first}:{last}")
