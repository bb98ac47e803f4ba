"""climort run"""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from climort_engine.batch.console import console_progress, say, show_notices
from climort_engine.batch.download import where_downloaded
from climort_engine.batch.file_flags import require_known_targets
from climort_engine.batch.folder import clear_earlier_results, make_folder, write_results
from climort_engine.batch.read import read_paths
from climort_engine.charts.exhibit import Cell
from climort_engine.common.messages import InputError, Notice, counted, listed
from climort_engine.common.progress import Progress
from climort_engine.common.settings import RECOMMENDABLE
from climort_engine.data.inputs import Scenario
from climort_engine.exhibits import of_cross_check
from climort_engine.exhibits.of_answer import in_short
from climort_engine.exhibits.of_validation import verdict
from climort_engine.export.factor_workbook import FILE_NAME
from climort_engine.files.life_table import read_life_table
from climort_engine.files.other_kinds import climate_beside_deaths
from climort_engine.files.portfolio import read_portfolio
from climort_engine.files.reading import KEYS
from climort_engine.files.source import Source
from climort_engine.places.find import named
from climort_engine.places.place import Place
from climort_engine.project.cross_check import cross_check, method_runs, with_method_runs
from climort_engine.project.project import Project
from climort_engine.project.stages import (
    ADVICE,
    ANSWER,
    FACTORS,
    FIT,
    PROJECTION,
    STAGES,
    VALIDATION,
    VALUATION,
    WAVES,
    Stage,
    no_forecast,
)
from climort_engine.project_file.archive import open_project, save_project
from climort_engine.report import REPORT_FORMATS

_NEEDS_FILES = "Give both --deaths and --climate, or use --example or --project."


def run(options: Namespace) -> None:
    reports = _report_paths(options)
    project, progress = _project(options), console_progress()
    make_folder(options.out)
    project = _computed(project, options, progress)
    if answer := project.current(ANSWER):
        say(in_short(answer))
    if options.cross_check:
        project = _cross_checked(project, progress)
    if validation := project.current(VALIDATION):
        say(verdict(validation))
    projection = None if options.answer_only else project.current(PROJECTION)
    if project.scenarios and not options.answer_only and (fit := project.current(FIT)):
        show_notices(filter(None, [no_forecast(fit)]))
    for name, text in projection.assumptions if projection else ():
        say(f"Assumption: {name}. {text}")
    if stale := [seen.run.name for seen in project.by_run() if not seen.current(ANSWER) and len(project.runs) > 1]:
        show_notices([Notice(f"runs.csv leaves out {listed(stale)}, for which no answer is up to date.")])
    skipped = _skipped(options)
    written = write_results(project.without_results(*skipped) if skipped else project, options.out)
    show_notices(clear_earlier_results(options.out, [*written, *(path.name for path in reports)]))
    say(f"Wrote {counted(len(set(written) - {FILE_NAME}), 'table')} to {options.out}")
    if options.save:
        save_project(project, options.save)
    if reports:
        from climort_engine.report.write import write_reports

        show_notices(write_reports(project, reports, progress))


def _skipped(options: Namespace) -> tuple[Stage[Any], ...]:
    if not options.answer_only:
        return ()
    return (PROJECTION,) if options.life_table or options.portfolio else (PROJECTION, FACTORS, VALUATION)


def _computed(project: Project, options: Namespace, progress: Progress) -> Project:
    asked = {ADVICE: False, VALIDATION: options.validate, WAVES: options.compare_waves}
    stages = [stage for stage in STAGES if asked.get(stage, True) or stage in project.run.results]
    if options.recompute:
        project = _recomputed_elsewhere(project, progress)
    project, said = project.advised(progress), set()
    advice = project.current(ADVICE)
    for proposal in advice.recommendations if advice else ():
        if proposal.setting in project.run.following:
            say(f"Recommended: {proposal.setting}={proposal.value}. {proposal.reason}")
    for stage in stages:
        is_possible = stage not in (ANSWER, FACTORS, VALUATION, PROJECTION) or project.can_have(stage)
        if stage is VALUATION and project.book and not is_possible:
            raise InputError(
                "A life table or portfolio is valued under scenarios, by a model that uses the weather. Add a scenario"
                + ", and a life table (--life-table)." * (not options.life_table)
                + "." * bool(options.life_table)
            )
        if is_possible and stage not in _skipped(options):
            project = project.up_to(stage, progress)
        if outcome := project.current(stage):
            show_notices(notice for notice in outcome.notices if notice not in said)
            said.update(outcome.notices)
    return project


def _cross_checked(project: Project, progress: Progress) -> Project:
    start, project = project.run.name, with_method_runs(project)
    for name in [seen.run.name for seen in method_runs(project)]:
        try:
            project = project.on(name).up_to(ANSWER, progress)
        except InputError as error:
            show_notices([Notice(f"The run “{name}” has no answer. {error}", True)])
    if comparison := cross_check(project := project.on(start)):
        say("Cross-check: " + "\n".join(of_cross_check.verdict(comparison, Cell(all_regions=True, all_ages=True))))
    return project


def _recomputed_elsewhere(project: Project, progress: Progress) -> Project:
    """With no saved result left: the other runs get theirs afresh."""
    fresh = project.without_results()
    for seen in project.by_run():
        for stage in STAGES:
            if seen is not project and seen.result(stage):
                fresh = fresh.on(seen.run.name).up_to(stage, progress)
    return fresh.on(project.run.name)


def _report_paths(options: Namespace) -> list[Path]:
    names = dict.fromkeys(filter(None, options.report.lower().replace(" ", "").split(",")))
    if unknown := [name for name in names if name not in REPORT_FORMATS]:
        raise InputError(f"--report cannot be “{unknown[0]}”. Choose from {listed(REPORT_FORMATS)}.")
    return [options.out / f"report.{name}" for name in names]


def _point(pair: tuple[str, str]) -> str:
    if not (Place.at(pair[1]) or named(pair[1])):
        raise InputError(
            f"--where cannot be “{'='.join(pair)}”. Write it as REGION=LAT,LON, with south and west negative."
        )
    return "=".join(pair)


def _project(options: Namespace) -> Project:
    files = {kind: getattr(options, kind) for kind in KEYS}
    if sum(map(bool, (options.example, options.project, any(files.values())))) > 1:
        raise InputError("--example and --project bring their own data. Give one of them, or files, and not both.")
    if not (options.example or options.project or options.deaths):
        raise InputError(_NEEDS_FILES)
    start = open_project(options.project) if options.project else Project.example() if options.example else Project()
    if options.run is not None:
        start = start.on(options.run) if options.project else start.run_renamed(options.run)
    chosen = {"model": options.model, "compare": "" if options.validate == "all" else options.validate}
    start = start.follow(RECOMMENDABLE) if options.recommended else start
    start = start.choose(dict(options.set) | {key: each for key, each in chosen.items() if each is not None})
    start = start.choose(
        {"where": [*map(_point, options.where), *start.settings.where, *where_downloaded(options.climate)]}
    )
    settings = start.settings
    by_name: dict[str, list[Path]] = {}
    for kind, name, value in options.scenarios:
        if kind == "file":
            by_name.setdefault(name, []).append(Path(value))
    require_known_targets(options, [path for paths in (*files.values(), *by_name.values()) for path in paths])
    readings = tuple(
        each for kind, paths in files.items() for each in read_paths(options, kind, paths, settings.regions)
    )
    if options.deaths and not options.climate:
        weather = tuple(filter(None, (climate_beside_deaths(Source([path])) for path in options.deaths)))
        if not weather:
            raise InputError(_NEEDS_FILES)
        readings += weather
    scenarios = tuple(
        Scenario.warming_path(name, value)
        if kind == "warming"
        else Scenario.of_ipcc(name, name)
        if kind == "ssp"
        else Scenario(name, tuple(read_paths(options, "scenario", by_name.pop(name))))
        for kind, name, value in options.scenarios
        if kind != "file" or name in by_name
    )
    if start.synthetic:
        say("Notice: The example is synthetic. Its places and numbers are invented.")
    book = [read_life_table(Source([path])) for path in options.life_table]
    book += [read_portfolio(Source([path])) for path in options.portfolio]
    book += [each for each in start.book if not getattr(options, each.kind)]
    return replace(start, readings=readings or start.readings, scenarios=scenarios or start.scenarios, book=tuple(book))
