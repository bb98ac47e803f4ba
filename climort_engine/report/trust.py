"""How far a report's figures can be trusted."""

from climort_engine.charts.wording import percent
from climort_engine.common.messages import Notice, counted, gravest_first
from climort_engine.data.checks import warnings_for
from climort_engine.exhibits import of_cross_check
from climort_engine.exhibits.of_validation import ranking, ranking_chart
from climort_engine.report.document import Document
from climort_engine.report.for_reader import for_reader
from climort_engine.report.scope import Scope
from climort_engine.validation.result import Validation

_MOST_WARNINGS = 4
_PAPER = "the paper by Min, Li, Nagler and Li"
_CHOICE_OF_MODEL = (
    "The intervals do not cover the choice of model, which can change even the sign of a difference. A scenario shows "
    "what follows from its assumptions, and is no forecast."
)


def _warnings(scope: Scope) -> list[Notice]:
    notices, of_data = scope.notices(), warnings_for(scope.fit.dataset, scope.fit.models_counts)
    later = (each for stage in ("answer", "fit", "valuation", "projection") for each in notices.get(stage, ()))
    return [each for each in gravest_first([*of_data, *later]) if each.warning]


def gravest_caveat(scope: Scope) -> str:
    warnings, methods = _warnings(scope), scope.results.methods
    disagreement = of_cross_check.disagreement(methods, scope.overall) if methods else ""
    candidates = [
        *(for_reader(each.text) for each in warnings if each.grave),
        disagreement.replace("the paper's model", f"the model of {_PAPER}", 1),
        *(for_reader(each.text) for each in warnings),
        _CHOICE_OF_MODEL if scope.project.scenarios else "The intervals do not cover the choice of model.",
    ]
    return next(filter(None, candidates))


def write_trust(document: Document, scope: Scope) -> None:
    methods, validation, warnings = scope.results.methods, scope.results.validation, _warnings(scope)
    document.heading("How far to trust it", 1)
    document.say("Do other methods agree?", "label")
    if methods:
        exhibit, where = of_cross_check.overview(methods, scope.overall), f" in {scope.focus}" * bool(scope.focus)
        document.say(
            f"The methods were compared{where}: the model of {_PAPER}, Climort's pooled model, and the two-stage "
            "model that epidemiologists use."
        )
        document.bullets(exhibit.sentence.split("\n"))
        document.charts(exhibit.charts)
    else:
        document.say("No other method was tried on this data.")
    document.say("Does it forecast well?", "label")
    document.say(_back_test(scope.fit.model, validation))
    if validation and len(validation.ids) > 1:
        document.chart(ranking_chart(validation), half=False, inches=1.75)
    document.say("What to bear in mind", "label")
    document.bullets(for_reader(each.text) for each in warnings[:_MOST_WARNINGS])
    if further := len(warnings[_MOST_WARNINGS:]):
        document.bullets([f"The full report lists {counted(further, 'further warning')}."])
    document.bullets([*scope.fit.cautions, _CHOICE_OF_MODEL])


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
        f"In a back-test of {len(order)} models, this one's errors were {percent(excess, '.1f')} "
        f"larger than those of the best, {validation.labels[order[0]]}, and {held}."
    )
