"""Choose age groups, and merge neighbours."""

from PySide6.QtWidgets import QCheckBox, QWidget

from climort_engine.charts.wording import age_name
from climort_engine.common.ages import AgeGroup
from climort_engine.common.messages import listed
from climort_engine.data.age_groups import USUAL_EDGES, finest_groups, merged_at
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, add, button, clear, column, label, row, scrolling, tick_box


class AgesPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._finest: tuple[str, ...] = ()
        self.boxes: dict[str, tuple[QCheckBox, QCheckBox]] = {}
        self._summary = label("", "finding")
        self._card = Card(spacing=6)
        usual = button("Split at 65, 75 and 85", lambda: session.set(age_groups=merged_at(self._finest, USUAL_EDGES)))
        reset = button("As in the files", lambda: session.set(age_groups=()))
        self.setLayout(column(self._summary, row(usual, reset, None), (scrolling(column(self._card, None)), 1)))

    def refresh(self) -> None:
        if not self.isVisible():
            return
        project = self._session.project
        if (finest := finest_groups(project.readings, project.settings)) != self._finest:
            self._finest = finest
            clear(self._card.body)
            self.boxes = {
                age: (tick_box(age_name(age), self._changed), tick_box("Merge with the group above", self._changed))
                for age in finest
            }
            add(self._card.body, *(row((use, 1), (merge, 2)) for use, merge in self.boxes.values()))
        chosen = project.settings.age_groups or finest
        self._summary.setText(
            f"Age groups in use: {listed(chosen, 12)}." if finest else "Add deaths to see their age groups."
        )
        previous = None
        for age, (use, merge) in self.boxes.items():
            group = AgeGroup.from_label(age)
            within = next((each for each in map(AgeGroup.from_label, chosen) if each.contains(group)), None)
            use.setChecked(within is not None)
            merge.setChecked(within is not None and within == previous)
            merge.setEnabled(within is not None and previous is not None)
            merge.setAccessibleName(f"Merge {age} with the group above")
            previous = within

    def showEvent(self, _: object) -> None:
        self.refresh()

    def _changed(self) -> None:
        used = [age for age, (use, _) in self.boxes.items() if use.isChecked()]
        edges = [AgeGroup.from_label(age).first for age in used if not self.boxes[age][1].isChecked()]
        if groups := merged_at(used, edges):
            self._session.set(age_groups=() if groups == self._finest else groups)
        self.refresh()
