"""A plug-in for pytest, so that text has its real size on Windows too."""

from climort_gui.launch import lend_fonts


def pytest_sessionstart():
    lend_fonts()
