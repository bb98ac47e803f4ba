from PySide6.QtGui import QFontMetrics


def test_qt_has_a_font_off_screen(qapp):
    metrics = QFontMetrics(qapp.font())
    assert metrics.inFontUcs4(ord("Ω"))
    assert metrics.horizontalAdvance("iii") < metrics.horizontalAdvance("WWW")
