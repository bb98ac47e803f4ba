"""What a report rests on: its data, their sources, the method and the assumptions."""

from climort_engine import CITATION
from climort_engine.charts.wording import measure_name, number, percent
from climort_engine.common.messages import counted, listed
from climort_engine.common.settings import DECLARED
from climort_engine.common.weeks import iso_years, years_label
from climort_engine.files.reading import Citation
from climort_engine.models.catalogue import MODELS
from climort_engine.places.warming import CREDIT
from climort_engine.project.stages import ADVICE
from climort_engine.report.document import Document
from climort_engine.report.for_reader import for_reader
from climort_engine.report.scope import Scope
from climort_engine.scenarios import ssp


def scope_sentence(scope: Scope) -> str:
    fit, data = scope.fit, scope.fit.dataset
    years, deaths = iso_years(data.weeks[fit.used.any(axis=0)]), data.deaths.sum(where=fit.used[:, None])
    left_out = listed((each.replace(":", " to ") for each in fit.settings.exclude), 4)
    return (
        f"The analysis covers {number(deaths, ',.0f')} deaths in {listed(data.regions, 4)} in "
        f"{years_label(years[0], years[-1])}, in {counted(len(data.ages), 'age group')}, beside daily "
        f"{measure_name(data)}." + f" The weeks {left_out} are left out." * bool(left_out)
    )


def sources(scope: Scope) -> list[str]:
    """Each service once, then the user's own files."""
    by_service: dict[tuple[str, str], list[Citation]] = {}
    for citation in (each for reading in scope.project.readings for each in reading.citations):
        by_service.setdefault((citation.service, citation.terms), []).append(citation)
    lines = [
        f"{service}: {listed(dict.fromkeys(each.dataset for each in cited))}, retrieved on "
        f"{listed(sorted({each.retrieved for each in cited}), 3)}. {terms}"
        for (service, terms), cited in by_service.items()
    ]
    own = [each.name for each in (*scope.project.readings, *scope.project.book) if not each.citations]
    return lines + [f"Files: {listed(own, 6)}."] * bool(own and not scope.fit.dataset.synthetic)


def reasons(scope: Scope) -> list[str]:
    """For the recommended settings that are in force."""
    advice, settings = scope.project.current(ADVICE), scope.project.settings
    return [
        f"{DECLARED[each.setting].label}: {DECLARED[each.setting].show(each.typed_value).replace(':', ' to ')}. "
        + for_reader(each.reason)
        for each in (advice.recommendations if advice else ())
        if getattr(settings, each.setting) == each.typed_value
    ]


def write_basis(document: Document, scope: Scope) -> None:
    model, project = MODELS[scope.fit.model], scope.project
    document.heading("Data, method and assumptions", 1)
    document.say(scope_sentence(scope))
    document.bullets(sources(scope))
    counting = (
        " A death is credited to heat or cold if it would not have happened in that week at the safest temperature."
    )
    document.say(f"The model is {model.label}. {model.summary}" + counting * model.with_climate)
    document.bullets(reasons(scope))
    if project.scenarios and model.with_climate:
        adaptation = project.settings.adaptation
        document.bullets(
            [
                f"Adaptation removes {percent(adaptation)} of the effect of heat by a scenario's last year."
                if adaptation
                else "Nobody adapts: people respond to heat and cold as they did in the data."
            ]
        )
    if any(each.ssp for each in project.scenarios):
        document.bullets([ssp.LIMITS])
        document.say(CREDIT, "note")
    document.say(f"Climort builds on {CITATION}", "note")
