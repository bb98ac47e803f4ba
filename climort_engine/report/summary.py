"""The first page, for a reader who will read no other."""

import numpy as np
import pandas as pd

from climort_engine.arrays import known_mean
from climort_engine.data.checks import warnings_for
from climort_engine.effects.attribution import Attribution
from climort_engine.exhibits.exhibit import Table
from climort_engine.exhibits.of_future_impacts import answer_sentence
from climort_engine.exhibits.of_impacts import attributable_sentence
from climort_engine.exhibits.of_validation import ranking
from climort_engine.exhibits.wording import measure_name, percent, with_interval
from climort_engine.messages import counted, listed
from climort_engine.models.catalogue import MODELS
from climort_engine.projection.result import ALL, ENDS, MEAN, Projection
from climort_engine.report.document import Document
from climort_engine.report.scope import Scope
from climort_engine.settings import without_flags
from climort_engine.validation.result import Validation
from climort_engine.weeks import WEEKS_PER_YEAR, iso_years

_MOST_SENTENCES, _MOST_WARNINGS = 3, 3


def write_summary(document: Document, scope: Scope) -> None:
    fit, data = scope.fit, scope.fit.dataset
    years = iso_years(data.weeks[fit.used.any(axis=0)])
    if data.synthetic:
        document.say("This report is of a synthetic example. Its places and numbers are invented.", "label")
    left_out = listed(each.replace(":", " to ") for each in fit.settings.exclude)
    document.say(
        f"Weekly deaths in {listed(scope.names, 4)} from {years[0]} to {years[-1]} were analysed beside daily "
        f"{measure_name(data)}, with the {MODELS[fit.model].label} model. Figures in brackets are 95 % intervals."
        + f" The weeks {left_out} are left out."
        * bool(left_out)
    )
    projection = scope.analysis.current("projection")
    past = {r: Attribution.of(fit, r) for r in scope.regions if fit.effects}
    few = len(scope.regions) <= _MOST_SENTENCES
    if past:
        document.say("What heat and cold did", "label")
        document.bullets([attributable_sentence(fit, past[r], r) for r in past] if few else _ranges(scope, past))
    if projection:
        document.say("What the scenarios would do", "label")
        document.bullets(answer_sentence(projection, r) for r in (scope.regions if few else _ends(scope, projection)))
    if past and not few:
        document.table(_by_region(scope, past, projection))
    document.say("How far to trust this", "label")
    document.bullets(_cautions(scope))


def _ranges(scope: Scope, past: dict[int, Attribution]) -> list[str]:
    shares = np.array([each.deaths[-1, -1, :2, 0] / each.all_deaths[-1, -1] for each in past.values()])
    spans = [
        " to ".join(f"{percent(share[i], '.1f')} in {scope.names[i]}" for i in (share.argmin(), share.argmax()))
        for share in shares.T
    ]
    return [f"The share of deaths from heat ran from {spans[0]}, and the share from cold from {spans[1]}."]


def _ends(scope: Scope, projection: Projection) -> list[int]:
    """The regions with the lowest and the highest relative change."""
    s = (projection.compared() or [0])[-1]
    change = projection.deaths.difference[s, :, -1, -1, ALL, MEAN] / projection.deaths.value[s, :, -1, -1, ALL, MEAN]
    order = sorted(scope.regions, key=np.nan_to_num(change).__getitem__)
    return [order[-1], order[0]]


def _by_region(scope: Scope, past: dict[int, Attribution], projection: Projection | None) -> Table:
    yearly = [each.deaths[-1, -1] * WEEKS_PER_YEAR / each.weeks[-1] for each in past.values()]
    columns = {
        "Region": scope.names,
        "From heat, past": [with_interval(*each[0]) for each in yearly],
        "From cold, past": [with_interval(*each[1]) for each in yearly],
    }
    for s in projection.compared()[-1:] if projection else ():
        assert projection
        name = f"{projection.scenarios[s]} minus {projection.scenarios[0]}, {projection.closing_label(s)}"
        columns[name] = [with_interval(*projection.deaths.difference[s, r, -1, -1, ALL, ENDS]) for r in past]
    return Table("Deaths a year, all ages", pd.DataFrame(columns))


def _cautions(scope: Scope) -> list[str]:
    notices = scope.notices()
    of_data = warnings_for(scope.fit.dataset, bool(scope.fit.pooling))
    every = dict.fromkeys([*of_data, *notices.get("projection", ()), *notices["fit"]])
    warnings = [without_flags(each.text) for each in every if each.warning]
    cautions = [f"Warning: {text}" for text in warnings[:_MOST_WARNINGS]]
    if len(warnings) > _MOST_WARNINGS:
        cautions.append(f"The appendix lists {counted(len(warnings) - _MOST_WARNINGS, 'further warning')}.")
    validation = scope.analysis.current("validation")
    cautions.append(_back_test(scope.fit.model, validation))
    if scope.fit.effects and not scope.fit.pooling:
        cautions.append(
            "This model credits the whole winter peak to cold. It probably overstates deaths from cold, and the "
            "lives that warming saves."
        )
    if "projection" in notices:
        cautions.append(
            "A projection shows what follows from its assumptions, and is no forecast. Its intervals do not "
            "cover the choice of model, which can change even the sign of a difference."
        )
    return cautions


def _back_test(model: str, validation: Validation | None) -> str:
    if validation is None or model not in validation.ids:
        return "The model was not back-tested on this data."
    own, order = validation.ids.index(model), ranking(validation)
    held = f"its 95 % intervals held {percent(known_mean(validation.coverage[own]))} of the weeks"
    if len(order) == 1:
        return f"In a back-test, {held}."
    if order[0] == own:
        return f"In a back-test of {len(order)} models, this one forecast best, and {held}."
    return (
        f"In a back-test of {len(order)} models, this one's errors were {percent(validation.relative_mae[own] - 1)} "
        f"larger than those of the best, {validation.labels[order[0]]}, and {held}."
    )
