"""Light and dark colours, following the system unless the user chooses."""

from string import Template
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from climort_engine.common.resources import resource

# Each colour's light and dark value.
_COLOURS = {
    "page": ("#F4F6F9", "#151A21"),
    "card": ("#FFFFFF", "#1E252E"),
    "stripe": ("#F8FAFC", "#222A34"),
    "rail": ("#16324F", "#0D1822"),
    "text": ("#1B2530", "#E6EBF0"),
    "muted": ("#566473", "#A0ACB9"),
    "faint": ("#97A2AE", "#66727F"),
    "line": ("#E0E5EB", "#2F3945"),
    "edge": ("#BDC6D0", "#4A5766"),
    "accent": ("#1565A8", "#6DB6F2"),
    "primary": ("#1565A8", "#1F72B8"),
    "primary_hover": ("#0F528A", "#2C85CF"),
    "tint": ("#E4EFF9", "#1F3448"),
    "warning": ("#FCF1D2", "#43381A"),
    "error": ("#FBE2DF", "#4D2523"),
    "error_text": ("#B3261E", "#FF9C92"),
    "best": ("#D5F0E3", "#1D4535"),
    "veil": ("rgba(244, 246, 249, 190)", "rgba(21, 26, 33, 190)"),
}
_ROLES = {
    QPalette.ColorRole.Window: "page",
    QPalette.ColorRole.Base: "card",
    QPalette.ColorRole.Button: "card",
    QPalette.ColorRole.AlternateBase: "stripe",
    QPalette.ColorRole.WindowText: "text",
    QPalette.ColorRole.Text: "text",
    QPalette.ColorRole.ButtonText: "text",
    QPalette.ColorRole.PlaceholderText: "faint",
    QPalette.ColorRole.Highlight: "primary",
    QPalette.ColorRole.Link: "accent",
}
APPEARANCES = {"system": "Follow the system", "light": "Light", "dark": "Dark"}
_dark = False


def colour(name: str) -> str:
    return _COLOURS[name][_dark]


def apply_theme(appearance: str) -> None:
    global _dark
    application = cast(QApplication, QApplication.instance())
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _dark = appearance == "dark" or (appearance == "system" and system_is_dark)
    values = {name: colour(name) for name in _COLOURS} | {"icons": resource("icons").as_posix()}
    style = Template(resource("style.qss").read_text(encoding="utf-8")).substitute(values)
    if style == application.styleSheet():
        return
    palette = QPalette(QColor(colour("card")), QColor(colour("page")))
    for role, name in _ROLES.items():
        palette.setColor(role, QColor(colour(name)))
        if name == "text":
            palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(colour("faint")))
    palette.setColor(QPalette.ColorRole.HighlightedText, QColor("white"))
    application.setPalette(palette)
    application.setStyleSheet(style)
