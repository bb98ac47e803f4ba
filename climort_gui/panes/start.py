"""Start: what Climort does, and ways to begin."""

from functools import partial

from PySide6.QtCore import Qt

from climort_gui import preferences
from climort_gui.help import show_help
from climort_gui.panes.pane import Pane
from climort_gui.placing.download_card import DownloadCard
from climort_gui.project_files import ProjectFiles
from climort_gui.recovery import Autosave, Copy, abandoned_copies
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, ShortenedLabel, add, button, clear, column, label, row, scrolling

_MOST_RECENT = 4


class StartPane(Pane):
    def __init__(self, session: Session, files: ProjectFiles, autosave: Autosave) -> None:
        super().__init__(session, shows_notes=True)
        self.setAccessibleName("Start")
        self._files, self._autosave = files, autosave
        self.example_button = button("Open the example", files.open_example)
        self.new_button = button("Start with my files", files.new)
        self.open_button = button("Open a project…", files.open)
        self._recent, self._recoveries = column(spacing=0), column()
        self._copies = abandoned_copies()
        self._listed: object = None
        ways = (
            (
                "See it work",
                "Three invented regions, under the IPCC's scenarios. Just press Next.",
                self.example_button,
            ),
            (
                "Analyse your own data",
                "Weekly or daily deaths for three years or more. Population and weather, if you have them.",
                self.new_button,
            ),
            ("Carry on", "A project holds its data, settings and results.", self.open_button),
        )
        way_cards = [Card(label(title, "heading"), label(text), None, row(start, None)) for title, text, start in ways]
        way_cards[-1].body.insertLayout(2, self._recent)
        introduction = column(
            self._recoveries,
            label("How heat and cold drive deaths", "hero"),
            label(
                "Find how many people heat and cold kill, and what a warmer climate will change. "
                "Your own data stays on this computer.",
                "lead",
            ),
        )
        way_cards[1].body.insertWidget(
            2,
            button("What to download, and where", lambda: show_help(self, "downloads"), "link"),
            0,
            Qt.AlignmentFlag.AlignLeft,
        )
        self.download = DownloadCard(session, files)
        self.setFocusProxy(self.download.search)
        ways_row = row(*((card, 1) for card in way_cards), spacing=16)
        content = column(introduction, self.download, ways_row, None, spacing=16, margins=(20, 20, 24, 0))
        add(self.body, (scrolling(content), 1))

    def refresh(self) -> None:
        self.download.refresh()
        self.example_button.setEnabled(not self.session.jobs.get("open"))
        recent = preferences.recent_projects()[:_MOST_RECENT]
        if self._listed == (recent, self._copies):
            return
        self._listed = (recent, self._copies)
        clear(self._recent)
        for path in recent:
            opener = button("Open", partial(self._files.open, path), "link", f"Open {path.name}")
            add(self._recent, row((ShortenedLabel(path.name), 1), opener))
        clear(self._recoveries)
        for copy in self._copies:
            text = label(f"Climort did not close properly. It kept your unsaved work: {copy.description}.")
            recover = button("Recover", partial(self._recover, copy), "primary")
            card = Card(row((text, 1), recover, button("Discard", partial(self._discard, copy))))
            card.setProperty("tone", "warning")
            add(self._recoveries, card)

    def _recover(self, copy: Copy) -> None:
        def keep() -> None:
            self._autosave.adopt(copy)
            self._copies = [each for each in self._copies if each != copy]

        self._files.recover(copy.path, copy.original, keep)

    def _discard(self, copy: Copy) -> None:
        copy.delete()
        self._copies = [each for each in self._copies if each != copy]
        self.refresh()
