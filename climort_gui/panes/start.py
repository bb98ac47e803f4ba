"""Start: what Climort does, and ways to begin."""

from collections.abc import Callable

from climort_engine.analysis import Analysis
from climort_gui.jobs import Job
from climort_gui.panes.pane import Pane
from climort_gui.session import Session
from climort_gui.widgets.basics import Card, add, button, column, label, row, scrolling

_NEEDS = (
    (
        "Weekly deaths",
        "By region and age group, for three years or more.",
        "Eurostat, the Human Mortality Database or a national office",
    ),
    ("Population", "By the same regions and ages. Without it, counts are modelled.", "The same publisher"),
    ("Daily climate", "Mean, minimum and maximum for the same years.", "Copernicus ERA5, or a weather service"),
)


def start_anew(session: Session, go_to: Callable[[str], None]) -> None:
    session.open(Analysis())
    go_to("Import")


def open_example(session: Session, go_to: Callable[[str], None]) -> None:
    def on_done(analysis: Analysis) -> None:
        session.open(analysis)
        go_to("Import")

    session.jobs.start(Job("open", lambda _: Analysis.example(), on_done, session.complain))


class StartPane(Pane):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.setAccessibleName("Start")
        self.example_button = button("Open the example", lambda: open_example(session, self.go_to.emit), "primary")
        self.new_button = button("Start with my files", lambda: start_anew(session, self.go_to.emit))
        ways = (
            ("See it work", "Three invented regions and two warming scenarios, all synthetic.", self.example_button),
            ("Analyse your own data", "Drop in deaths, population and climate files.", self.new_button),
        )
        way_cards = [
            (Card(label(title, "heading"), label(text), None, row(start, None)), 1) for title, text, start in ways
        ]
        need_cards = [
            (Card(label(title, "heading"), label(text), None, label(f"From: {source}", "hint"), spacing=4), 1)
            for title, text, source in _NEEDS
        ]
        introduction = column(
            label("How heat and cold drive deaths", "hero"),
            label(
                "Climort estimates how daily weather moves weekly mortality, for each region and age group, and "
                "projects what a warmer climate will do to it. Your data stays on this computer.",
                "lead",
            ),
        )
        content = column(
            introduction,
            row(*way_cards, spacing=12),
            column(label("What you need", "finding"), row(*need_cards, spacing=12)),
            None,
            spacing=24,
            margins=(20, 24, 24, 0),
        )
        add(self.body, (scrolling(content), 1))

    def refresh(self) -> None:
        self.example_button.setEnabled(not self.session.jobs.get("open"))
