"""Tab follows the layout. Qt's own order is that of creation, which puts whatever was redrawn last."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QScrollArea, QWidget


def _widgets_of(layout: QLayout) -> Iterator[QWidget]:
    for item in filter(None, map(layout.itemAt, range(layout.count()))):
        if widget := item.widget():
            yield widget
        elif inner := item.layout():
            yield from _widgets_of(inner)


def stops(widget: QWidget) -> Iterator[QWidget]:
    """What can take the focus, in reading order."""
    if not (widget.isVisible() and widget.isEnabled()):
        return
    inner = widget.widget() if isinstance(widget, QScrollArea) else None
    if widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value and not (widget.layout() and widget.focusProxy()):
        yield widget
    elif layout := widget.layout():
        for child in _widgets_of(layout):
            yield from stops(child)
    if inner:
        yield from stops(inner)


def move_focus(root: QWidget, forward: bool) -> bool:
    order, focused = list(stops(root)), root.window().focusWidget()
    if not order:
        return False
    if focused in order:
        target = order[(order.index(focused) + (1 if forward else -1)) % len(order)]
    else:
        # The focus rests on a container once the control that had it is gone.
        target = next((each for each in order if focused and focused.isAncestorOf(each)), order[0])
    target.setFocus(Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason)
    parent = target.parentWidget()
    while parent:
        if isinstance(parent, QScrollArea):
            parent.ensureWidgetVisible(target)
        parent = parent.parentWidget()
    return True
