"""Pick the weeks to use, and the periods to leave out."""

import datetime
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from climort_engine.common.settings import period_ends
from climort_engine.common.weeks import parse_week_label, week_label
from climort_engine.data.checks import COVID_PERIOD
from climort_engine.files.reading import days_of
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, Choice, add, button, clear, column, holding, label, row


class WeekPicker(QWidget):
    def __init__(self, name: str, picked: Callable[[], object]) -> None:
        super().__init__()
        self.year, self.week = Choice(f"{name}: year"), Choice(f"{name}: week")
        self.year.setFixedWidth(70)
        caption = label(name.split()[-1].capitalize(), wrap=False)
        caption.setFixedWidth(38)
        self.setLayout(row(caption, self.year, (self.week, 1), spacing=4))
        self.year.activated.connect(lambda: self._list_weeks(int(self.week.currentData())))
        for each in (self.year, self.week):
            each.activated.connect(lambda: picked())

    @property
    def value(self) -> str:
        return f"{self.year.currentData()}-W{int(self.week.currentData()):02}"

    def show_week(self, week: str, span: tuple[str, str]) -> None:
        year, number = map(int, week_label(parse_week_label(week)).split("-W"))
        years = range(min(int(span[0][:4]), year), max(int(span[1][:4]), year) + 1)
        self.year.offer({str(each): str(each) for each in years})
        self.year.choose(str(year))
        self._list_weeks(number)

    def _list_weeks(self, number: int) -> None:
        year = int(self.year.currentData())
        last = datetime.date(year, 12, 28).isocalendar().week
        mondays = {week: datetime.date.fromisocalendar(year, week, 1) for week in range(1, last + 1)}
        self.week.offer({str(week): f"W{week:02} · {day.day} {day:%b}" for week, day in mondays.items()})
        self.week.choose(str(min(number, last)))


class WeeksCard(Card):
    def __init__(self, session: Session) -> None:
        self._session, self._span = session, ("", "")
        self._shown: object = None
        self.first, self.last = WeekPicker("Use from", self._limit), WeekPicker("Use to", self._limit)
        self.start, self.end = WeekPicker("Leave out from", lambda: None), WeekPicker("Leave out to", lambda: None)
        self._periods = column(spacing=0)
        self.exclude_button = button("Leave out", self._exclude)
        self._editor = holding(column(self.start, self.end, row(None, self.exclude_button), spacing=4))
        self.add_button = button("Add…", self._toggle_editor, "link", "Leave a period out")
        left_out = row((label("Left out", "heading"), 1), self.add_button)
        super().__init__(
            label("Weeks", "heading"), self.first, self.last, left_out, self._periods, self._editor, spacing=4
        )
        self._editor.hide()
        session.period_marked.connect(self._add)

    def refresh(self) -> None:
        project, settings = self._session.project, self._session.project.settings
        deaths = [each for each in project.readings if each.kind == "deaths"]
        self.setVisible(bool(deaths))
        if not deaths or self._shown == (shown := (deaths, settings.first_week, settings.last_week, settings.exclude)):
            return
        self._shown, days = shown, [days_of(each.table["week_ending"]) for each in deaths]
        self._span = week_label(min(each.min() for each in days)), week_label(max(each.max() for each in days))
        self.first.show_week(settings.first_week or self._span[0], self._span)
        self.last.show_week(settings.last_week or self._span[1], self._span)
        for picker in (self.start, self.end):
            picker.show_week(self._span[1], self._span)
        clear(self._periods)
        for period in settings.exclude:
            text = " to ".join(dict.fromkeys(period_ends(period)))
            remove = button("×", partial(self._remove, period), "link", f"Use {text} again")
            add(self._periods, row((label(text + " (COVID-19)" * (period_ends(period) == COVID_PERIOD)), 1), remove))
        add(self._periods, *[label("No period is left out.", "hint")] * (not settings.exclude))

    def _toggle_editor(self) -> None:
        self._editor.setVisible(self._editor.isHidden())

    def _limit(self) -> None:
        settings, ends = self._session.project.settings, zip((self.first, self.last), self._span, strict=True)
        weeks = ("" if picker.value == own else picker.value for picker, own in ends)
        chosen = zip(("first_week", "last_week"), weeks, strict=True)
        self._session.set(**{name: week for name, week in chosen if week != getattr(settings, name)})

    def _exclude(self) -> None:
        self.add_button.setFocus()
        self._editor.hide()
        self._add(":".join(sorted([self.start.value, self.end.value])))

    def _add(self, period: str) -> None:
        self._session.set(exclude=(*self._session.project.settings.exclude, period))

    def _remove(self, period: str) -> None:
        self._session.set(exclude=[each for each in self._session.project.settings.exclude if each != period])
