"""What the user added: a commentary, and charts from the window."""

from climort_engine.charts.chart import Chart
from climort_engine.charts.exhibit import Cell
from climort_engine.common.messages import InputError, Notice, counted, listed
from climort_engine.exhibits.catalogue import TOPICS, Results
from climort_engine.export.figure import height_for
from climort_engine.project.additions import LONGEST_COMMENTARY, ChosenChart
from climort_engine.report.document import Document
from climort_engine.report.scope import Scope

_ROOM_IN_BRIEF = 8.0
"""In inches: what is left of a page by its heading and the captions."""


def chart_of(results: Results, chosen: ChosenChart) -> Chart | None:
    """None if the results no longer have it."""
    topic = TOPICS.get(chosen.topic)
    if not (topic and topic.applies(results) and (data := results.dataset_for(topic))):
        return None
    try:
        offered = topic.options(results).values()
        options = tuple(list(names).index(name) for names, name in zip(offered, chosen.options, strict=True))
        region = data.regions.index(chosen.region) if chosen.region else 0
        age = data.ages.index(chosen.age) if chosen.age else len(data.ages) - 1
    except ValueError:
        return None
    try:
        charts = topic.build(results, Cell(region, age, options, not chosen.region, not chosen.age)).charts
    except InputError:
        return None
    return next((chart for chart in charts if chart.id == chosen.chart), None)


def write_commentary(document: Document, scope: Scope, in_brief: bool) -> None:
    """One that is too long for the brief goes into the full report's appendix."""
    additions = scope.project.additions
    fits = len(additions.commentary) <= LONGEST_COMMENTARY
    if additions.paragraphs and fits == in_brief:
        document.say("Commentary", "label")
        for paragraph in additions.paragraphs:
            document.say(paragraph)
    elif scope.is_brief and not fits:
        text = f"The commentary is over {LONGEST_COMMENTARY:,} characters, so only the full report has it."
        document.notices.append(Notice(text, True))


def write_chosen(document: Document, scope: Scope, in_brief: bool) -> None:
    """The brief takes as many as fill a page, and the full report the rest."""
    charts = {chosen: chart_of(scope.results, chosen) for chosen in scope.project.additions.charts}
    room, fitting, rest = _ROOM_IN_BRIEF, list[Chart](), list[Chart]()
    for chart in filter(None, charts.values()):
        room -= height_for(chart) + 0.3
        (fitting if room > 0 else rest).append(chart)
    if shown := fitting if in_brief else rest:
        document.heading("Further charts", 1 if in_brief else 2)
        for chart in shown:
            document.chart(chart, half=False)
    if lost := [f"“{chosen.title}”" for chosen, chart in charts.items() if chart is None and in_brief]:
        document.notices.append(Notice(f"The results no longer have {listed(lost, 3)}, so the report does not.", True))
    if in_brief and rest and scope.is_brief:
        text = f"The brief has no room for {counted(len(rest), 'more chosen chart')}. The full report has."
        document.notices.append(Notice(text, True))
