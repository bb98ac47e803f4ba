"""Recommended settings or the paper's, with the reason for each recommendation."""

from functools import partial

from PySide6.QtWidgets import QButtonGroup

from climort_engine.common.settings import DECLARED, Settings
from climort_engine.project.stages import ADVICE
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, add, button, clear, column, label, row


class AdviceCard(Card):
    def __init__(self, session: Session) -> None:
        self._session = session
        self.recommended_button = button("Recommended for this data", self._recommend, "segment")
        self.paper_button = button("As in the paper", self._as_in_paper, "segment")
        self._rows = column(spacing=6)
        self._shown: object = None
        super().__init__(self._rows)
        self.switch = row(self.recommended_button, self.paper_button, spacing=4)
        """Left for the pane to place."""
        self._group = QButtonGroup(self, exclusive=False)
        for each in (self.recommended_button, self.paper_button):
            each.setCheckable(True)
            self._group.addButton(each)
        self._group.buttonClicked.connect(self.refresh)

    def refresh(self) -> None:
        project = self._session.project
        advice, chosen, paper = project.latest(ADVICE), project.settings.of_stage("fit"), Settings().of_stage("fit")
        self.recommended_button.setChecked(
            advice is not None and chosen == {name: advice.value_of(name) for name in paper}
        )
        self.paper_button.setChecked(chosen == paper)
        rows = [
            (each, getattr(project.settings, each.setting) == each.typed_value)
            for each in (advice.recommendations if advice else ())
        ]
        if rows == self._shown:
            return
        self._shown = rows
        self.setVisible(bool(rows))
        clear(self._rows)
        for each, in_use in rows:
            declared = DECLARED[each.setting]
            title = f"{declared.label}: {declared.show(each.typed_value)}"
            heading = label(title if in_use else f"Recommended, and not in use. {title}")
            line = row((column(heading, label(each.reason, "hint"), spacing=0), 1))
            if not in_use:
                add(line, button("Use it", partial(self._session.follow, [each.setting]), "link", f"Use {title}"))
            add(self._rows, line)

    def _recommend(self) -> None:
        self._session.follow(Settings().of_stage("fit"))

    def _as_in_paper(self) -> None:
        self._session.set(**Settings().of_stage("fit"))
