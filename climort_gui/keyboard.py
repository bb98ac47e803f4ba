"""Tab follows the layout. Qt's own order is that of creation, which puts whatever was redrawn last."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QScrollArea, QWidget

_DIRECT = Qt.FindChildOption.FindDirectChildrenOnly


def _widgets_of(layout: QLayout, children: list[QWidget]) -> Iterator[QWidget]:
    # Not by itemAt: its wrapper outlives an item that Qt frees, and PySide then crashes on the next object put there.
    parts: list[QWidget | QLayout] = [*children, *layout.findChildren(QLayout, options=_DIRECT)]
    for index, part in sorted({layout.indexOf(part): part for part in parts}.items()):
        if index >= 0:
            yield from _widgets_of(part, children) if isinstance(part, QLayout) else [part]


def stops(widget: QWidget) -> Iterator[QWidget]:
    """What can take the focus, in reading order."""
    if not (widget.isVisible() and widget.isEnabled()):
        return
    inner = widget.widget() if isinstance(widget, QScrollArea) else None
    if widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value and not (widget.layout() and widget.focusProxy()):
        yield widget
    elif layout := widget.layout():
        for child in _widgets_of(layout, list(widget.findChildren(QWidget, options=_DIRECT))):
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
