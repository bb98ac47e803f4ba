"""PySide is not told when Qt frees an item of a layout, and reuses its wrapper for the next object at that address."""

from PySide6.QtWidgets import QLayout, QWidgetItem
from shiboken6 import Shiboken


def dangling_layout_items():
    """How many wrappers stand for an item that no layout holds. Only addresses are compared."""
    wrappers = [each for each in Shiboken.getAllValidWrappers() if Shiboken.isValid(each)]
    layouts = [each for each in wrappers if isinstance(each, QLayout)]
    items = [each for each in wrappers if isinstance(each, QWidgetItem) and not Shiboken.ownedByPython(each)]
    return sum(all(layout.indexOf(item) < 0 for layout in layouts) for item in items)
