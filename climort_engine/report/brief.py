"""The brief: six pages at most, for a reader with five minutes. Every list and table in it has a limit."""

from climort_engine.answer.result import Answer
from climort_engine.charts import palette
from climort_engine.charts.exhibit import Cell, Headline
from climort_engine.charts.wording import with_sign
from climort_engine.common.messages import counted, listed
from climort_engine.common.weeks import years_label
from climort_engine.data.inputs import SSPS
from climort_engine.exhibits import of_actuarial, of_answer, of_fans, of_fit, of_outlook, of_today, of_warming
from climort_engine.exhibits.of_future_impacts import trend_sentence
from climort_engine.report.basis import scope_sentence, write_basis
from climort_engine.report.chosen import write_chosen, write_commentary
from climort_engine.report.document import Document
from climort_engine.report.scope import Scope
from climort_engine.report.trust import gravest_caveat, write_trust

_MOST_SCENARIOS, _MOST_AGES = 6, 10


def write_brief(document: Document, scope: Scope) -> None:
    answer = scope.results.answer
    if document.synthetic:
        document.say("This report is of a synthetic example. Its places and numbers are invented.", "label")
    if answer:
        _first_page(document, scope, answer)
    else:
        _without_answer(document, scope)
    document.say(f"The main caveat: {gravest_caveat(scope)}", "caveat")
    write_commentary(document, scope, in_brief=True)
    if answer:
        document.end_page()
        _regions_and_ages(document, scope, answer)
        _scenarios(document, scope, answer)
    write_trust(document, scope)
    write_basis(document, scope)
    write_chosen(document, scope, in_brief=True)


def _first_page(document: Document, scope: Scope, answer: Answer) -> None:
    region, figures = scope.focus, of_today.headlines(answer, scope.focus)
    sentences = [of_answer.today_sentence(answer, region)]
    if scenarios := of_outlook.warmest_first(answer):
        sentences.append(change := of_answer.change_sentence(answer, scenarios[0], region))
        if len(scenarios) > 1:
            sentences[1:] = change.replace(". The net is", "; the net is"), of_outlook.verdict(answer, region)
        net, lower, upper = answer.at(region)["change"].sel(scenario=scenarios[0], cause="total").values
        detail = f"{with_sign(lower)} to {with_sign(upper)} · {years_label(*answer.years_of(scenarios[0]))}"
        figures += (Headline(f"Net change under {scenarios[0]}", with_sign(net), detail, palette.INK),)
    else:
        several = region is None and len(scope.names) > 1
        sentences += [of_today.hardest_hit(answer, "heat") * several, of_today.oldests_share(answer, region)]
    document.headlines(figures)
    for sentence in sentences:
        document.say(sentence, "lead")
    document.chart(
        of_answer.answer_chart(answer, region), half=False, inches=2.6 if scope.project.additions.commentary else 3.4
    )
    named = [f"{each.name} ({SSPS[each.ssp][1]})" for each in scope.project.scenarios if each.ssp]
    ipcc = f" The IPCC's scenarios are {listed(named)}." * bool(named)
    document.say(of_answer.basis_note(answer) + ipcc, "note")


def _without_answer(document: Document, scope: Scope) -> None:
    cell, projection = Cell(scope.regions[0], scope.oldest), scope.results.projection
    document.say(scope_sentence(scope), "lead")
    if projection:
        document.say(trend_sentence(projection, cell.region), "lead")
    exhibit = of_fans.annual(projection, cell) if projection else of_fit.fitted(scope.fit, cell)
    for chart in exhibit.charts[:1]:
        document.chart(chart, half=False)


def _regions_and_ages(document: Document, scope: Scope, answer: Answer) -> None:
    data, region = answer.dataset, scope.focus
    document.heading("Regions and ages" if len(scope.names) > 1 else "Who is at risk, and when", 1)
    if len(scope.names) > 1:
        if scope.has_all_regions:
            document.say(" ".join(of_today.hardest_hit(answer, cause) for cause in of_today.CAUSES))
            document.charts([of_today.ranking_chart(answer, cause, "region") for cause in of_today.CAUSES])
        document.table(scope.own_rows(of_today.regions_table(answer)), most_rows=of_today.MOST_ROWS)
        document.say("Rates are not standardised, so an older population raises them.", "note")
    document.say(of_today.oldests_share(answer, region))
    curve = of_today.curve_chart(scope.fit, answer, scope.overall)
    if 1 < len(data.ages) <= 2 * _MOST_AGES:
        document.charts([of_today.ranking_chart(answer, "heat", "age_group", region), curve])
    else:
        document.charts([curve])
    if 1 < len(data.ages) <= _MOST_AGES and len(scope.names) <= 6:
        by_age = answer.by_cell.sel(region=region) if region else answer.by_age
        document.table(of_answer.breakdown(by_age, "age_group", "Ages"))


def _scenarios(document: Document, scope: Scope, answer: Answer) -> None:
    results, cell, names = scope.results, scope.overall, of_outlook.warmest_first(answer)
    if not (names or results.factors):
        return
    document.heading("Scenarios" if names else "Hot years", 1)
    if names:
        if scope.has_all_regions and len(scope.names) > 1:
            document.say(of_outlook.for_whom(answer, cell).sentence)
        table = of_answer.scenario_table(answer, scope.focus, against_first=False)
        document.table(table, most_rows=_MOST_SCENARIOS + 1)
        charts = []
        if results.factors and names[0] in results.factors.scenarios:
            charts.append(of_outlook.course_chart(answer, results.factors, names[0], scope.focus))
        if answer.of_ipcc is not None:
            charts.append(of_warming.warming_chart(answer, scope.largest))
        document.charts(charts)
        document.say(of_warming.doubt_sentence(answer, cell) if answer.of_ipcc is not None else "")
    if results.factors:
        hot = of_actuarial.hot_years(results.factors, cell)
        document.say("Hot years" * bool(names), "label")
        document.say(hot.sentence)
        document.say(hot.note.replace(" (*)", ""), "note")
    if valuation := results.valuation:
        document.say("Liabilities", "label")
        document.say(of_actuarial.portfolio_sentence(valuation))
        others = f" The full report has {counted(len(scope.names) - 1, 'more region')}." * (len(scope.names) > 1)
        document.say(of_actuarial.annuity_sentence(valuation, scope.largest, *names[:1]) + others)
        document.say(f"{valuation.basis} {of_actuarial.OF_TODAYS_AGES} {of_actuarial.NOT_INSURED}", "note")
