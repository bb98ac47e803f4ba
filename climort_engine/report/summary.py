"""The first page, for a reader who will read no other."""

from climort_engine.answer.result import Answer
from climort_engine.charts.wording import measure_name, percent
from climort_engine.common.messages import counted, listed
from climort_engine.common.settings import without_flags
from climort_engine.common.weeks import iso_years
from climort_engine.data.checks import warnings_for
from climort_engine.exhibits.of_answer import (
    answer_chart,
    basis_note,
    change_sentence,
    changing,
    leading,
    today_sentence,
)
from climort_engine.exhibits.of_cross_check import verdict
from climort_engine.exhibits.of_future_impacts import trend_sentence
from climort_engine.exhibits.of_validation import ranking
from climort_engine.models.catalogue import MODELS
from climort_engine.project.cross_check import cross_check
from climort_engine.project.stages import ANSWER, PROJECTION, VALIDATION
from climort_engine.report.document import Document
from climort_engine.report.scope import Scope
from climort_engine.validation.result import Validation

_MOST_SENTENCES, _MOST_WARNINGS = 3, 3


def write_summary(document: Document, scope: Scope) -> None:
    fit, data = scope.fit, scope.fit.dataset
    years = iso_years(data.weeks[fit.used.any(axis=0)])
    if data.synthetic:
        document.say("This report is of a synthetic example. Its places and numbers are invented.", "label")
    left_out = listed(each.replace(":", " to ") for each in fit.settings.exclude)
    document.say(
        f"Weekly deaths in {listed(scope.names, 4)} from {years[0]} to {years[-1]} were analysed beside daily "
        f"{measure_name(data)}, with the {MODELS[fit.model].label} model."
        + f" The weeks {left_out} are left out."
        * bool(left_out)
    )
    if answer := scope.project.current(ANSWER):
        _write_answer(document, answer, [None] if scope.has_all_regions else list(scope.names[:_MOST_SENTENCES]))
    elif projection := scope.project.current(PROJECTION):
        document.bullets(trend_sentence(projection, r) for r in scope.regions[:_MOST_SENTENCES])
    document.say("How far to trust this", "label")
    document.bullets(_cautions(scope))


def _write_answer(document: Document, answer: Answer, regions: list[str | None]) -> None:
    document.say("What heat and cold do today", "label")
    document.bullets(today_sentence(answer, region) for region in regions)
    if scenarios := changing(answer):
        document.say("What the scenarios would change", "label")
        shown = scenarios if len(scenarios) * len(regions) <= _MOST_SENTENCES else [leading(answer) or ""]
        document.bullets(
            f"{region}: " * (len(regions) > 1) + change_sentence(answer, scenario, region)
            for region in regions
            for scenario in shown
        )
    document.chart(answer_chart(answer, regions[0]), half=False)
    document.say(basis_note(answer), "note")


def _cautions(scope: Scope) -> list[str]:
    notices = scope.notices()
    of_data = warnings_for(scope.fit.dataset, scope.fit.models_counts)
    every = dict.fromkeys([*of_data, *notices.get("answer", ()), *notices["fit"], *notices.get("projection", ())])
    warnings = [without_flags(each.text) for each in every if each.warning]
    cautions = [f"Warning: {text}" for text in warnings[:_MOST_WARNINGS]]
    if len(warnings) > _MOST_WARNINGS:
        cautions.append(f"The appendix lists {counted(len(warnings) - _MOST_WARNINGS, 'further warning')}.")
    if comparison := cross_check(scope.project):
        where = "" if scope.has_all_regions else f" in {scope.names[0]}"
        cautions.append(f"The methods were compared{where}. " + " ".join(verdict(comparison, scope.overall)[:2]))
    validation = scope.project.current(VALIDATION)
    cautions.append(_back_test(scope.fit.model, validation))
    cautions += scope.fit.cautions
    if scope.project.scenarios:
        cautions.append(
            "A projection shows what follows from its assumptions, and is no forecast. Its intervals do not "
            "cover the choice of model, which can change even the sign of a difference."
        )
    return cautions


def _back_test(model: str, validation: Validation | None) -> str:
    if validation is None or model not in validation.ids:
        return "The model was not back-tested on this data."
    own, order = validation.ids.index(model), ranking(validation)
    held = f"its 95 % intervals held {percent(float(validation.mean_coverage.sel(model=model)))} of the weeks"
    if len(order) == 1:
        return f"In a back-test, {held}."
    if order[0] == own:
        return f"In a back-test of {len(order)} models, this one forecast best, and {held}."
    excess = float(validation.relative_mae.sel(model=model)) - 1
    return (
        f"In a back-test of {len(order)} models, this one's errors were {percent(excess)} "
        f"larger than those of the best, {validation.labels[order[0]]}, and {held}."
    )
