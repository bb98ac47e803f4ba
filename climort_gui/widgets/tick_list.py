"""Tick boxes for a setting in which an empty list means all."""

from collections.abc import Callable, Collection, Mapping

from PySide6.QtWidgets import QCheckBox, QSizePolicy, QWidget

from climort_gui.widgets.basics import add, clear, column, tick_box


class TickList(QWidget):
    def __init__(self, choose: Callable[[list[str]], object]) -> None:
        super().__init__()
        self._choose = choose
        self.boxes: dict[str, QCheckBox] = {}
        self._chosen: Collection[str] = ()
        self._column = column(spacing=4)
        self.setLayout(self._column)

    def show_items(self, labels: Mapping[str, str], chosen: Collection[str], reasons: Mapping[str, str]) -> None:
        """An item with a reason cannot be ticked, and says why."""
        if list(labels) != list(self.boxes):
            clear(self._column)
            self.boxes = {name: tick_box("", self._commit) for name in labels}
            add(self._column, *self.boxes.values())
        self._chosen = chosen or list(labels)
        for name, box in self.boxes.items():
            reason = reasons.get(name)
            box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            box.setText((f"{labels[name]} ({reason})" if reason else labels[name]).replace("&", "&&"))
            box.setEnabled(not reason)
            box.setChecked(name in self._chosen and not reason)

    def _commit(self) -> None:
        if not any(box.isChecked() for box in self.boxes.values()):
            for name, box in self.boxes.items():
                box.setChecked(box.isEnabled() and name in self._chosen)
            return
        # What cannot be ticked now keeps its place, for when it can.
        ticked = [
            name for name, box in self.boxes.items() if (box.isChecked() if box.isEnabled() else name in self._chosen)
        ]
        self._choose(ticked if len(ticked) < len(self.boxes) else [])
