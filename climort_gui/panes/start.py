"""Start: what Climort does, and ways to begin."""

from functools import partial

from climort_gui import preferences
from climort_gui.help import show_help
from climort_gui.panes.pane import Pane
from climort_gui.project_files import ProjectFiles
from climort_gui.recovery import Autosave, Copy, abandoned_copies
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, ShortenedLabel, add, button, clear, column, label, row, scrolling

_NEEDS = (
    (
        "Weekly deaths",
        "By region and age group, for three years or more.",
        "Eurostat, the Human Mortality Database or a national office",
    ),
    ("Population", "By the same regions and ages. Without it, counts are modelled.", "The same publisher"),
    ("Daily climate", "Mean, minimum and maximum for the same years.", "Copernicus ERA5, or a weather service"),
)
_MOST_RECENT = 4


class StartPane(Pane):
    def __init__(self, session: Session, files: ProjectFiles, autosave: Autosave) -> None:
        super().__init__(session)
        self.setAccessibleName("Start")
        self._files, self._autosave = files, autosave
        self.example_button = button("Open the example", files.open_example, "primary")
        self.new_button = button("Start with my files", files.new)
        self.open_button = button("Open a project…", files.open)
        self._recent, self._recoveries = column(spacing=0), column()
        self._copies = abandoned_copies()
        self._listed: object = None
        ways = (
            ("See it work", "Three invented regions and two warming scenarios, all synthetic.", self.example_button),
            ("Analyse your own data", "Drop in deaths, population and climate files.", self.new_button),
            ("Carry on", "A project holds its data, settings and results.", self.open_button),
        )
        way_cards = [Card(label(title, "heading"), label(text), None, row(start, None)) for title, text, start in ways]
        way_cards[-1].body.insertLayout(2, self._recent)
        need_cards = [
            (Card(label(title, "heading"), label(text), None, label(f"From: {source}", "hint"), spacing=4), 1)
            for title, text, source in _NEEDS
        ]
        introduction = column(
            self._recoveries,
            label("How heat and cold drive deaths", "hero"),
            label(
                "Climort estimates how daily weather moves weekly mortality, for each region and age group, and "
                "projects what a warmer climate will do to it. Your data stays on this computer.",
                "lead",
            ),
        )
        downloads = button("What to download, and where", lambda: show_help(self, "downloads"), "link")
        content = column(
            introduction,
            row(*((card, 1) for card in way_cards), spacing=12),
            column(row(label("What you need", "finding"), None, downloads), row(*need_cards, spacing=12)),
            None,
            spacing=24,
            margins=(20, 24, 24, 0),
        )
        add(self.body, (scrolling(content), 1))

    def refresh(self) -> None:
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
