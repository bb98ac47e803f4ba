"""The help pages, offline."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QTextCursor
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from climort_engine import CITATION, __version__
from climort_engine.common.resources import resource
from climort_gui.widgets.basics import button, column, row

PAGES = {
    "start": "Getting started",
    "downloads": "What to download",
    "import": "Import",
    "configure": "Configure",
    "fit": "Fit",
    "validate": "Validate",
    "project": "Project",
    "report": "Report",
    "compare": "Compare runs",
    "glossary": "Glossary",
    "about": "About Climort",
}


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Climort help")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.contents = QListWidget()
        self.contents.setAccessibleName("Help pages")
        self.contents.addItems(list(PAGES.values()))
        self.contents.setFixedWidth(170)
        self.page = QTextBrowser(openLinks=False)
        self.page.setAccessibleName("Help")
        self.page.document().setDocumentMargin(16)
        self.page.anchorClicked.connect(self._follow)
        self.contents.currentRowChanged.connect(self._show)
        close = row(None, button("Close", self.close))
        self.setLayout(column((row(self.contents, (self.page, 1)), 1), close, margins=(12, 12, 12, 12)))
        self.resize(860, 600)

    def open_page(self, name: str) -> None:
        self.contents.setCurrentRow(list(PAGES).index(name))

    def _show(self, index: int) -> None:
        text = resource("help", f"{list(PAGES)[index]}.md").read_text(encoding="utf-8")
        self.page.setMarkdown(text.replace("{version}", __version__).replace("{citation}", CITATION))
        # Qt sets Markdown's headings and paragraphs with almost no space between them.
        block = self.page.document().begin()
        while block.isValid():
            cursor, style = QTextCursor(block), block.blockFormat()
            if not cursor.currentTable():
                style.setTopMargin(14 if style.headingLevel() > 1 else 0)
                style.setBottomMargin(4 if block.textList() else 8)
                cursor.setBlockFormat(style)
            block = block.next()

    def _follow(self, link: QUrl) -> None:
        if link.scheme() == "https":
            QDesktopServices.openUrl(link)
        else:
            self.open_page(link.path().removesuffix(".md"))


def show_help(parent: QWidget, page: str) -> None:
    window = parent.window().findChild(HelpWindow) or HelpWindow(parent.window())
    window.open_page(page)
    window.show()
    window.raise_()
