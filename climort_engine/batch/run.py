"""climort run"""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from climort_engine.analysis import PREVIOUS_STAGE, Analysis
from climort_engine.batch.console import console_progress, say, show_notices
from climort_engine.batch.file_flags import require_known_targets
from climort_engine.batch.folder import clear_earlier_results, make_folder
from climort_engine.batch.read import read_paths
from climort_engine.charts.exhibit import Cell
from climort_engine.common.messages import InputError, counted, listed
from climort_engine.common.settings import RECOMMENDABLE
from climort_engine.data.inputs import Scenario
from climort_engine.exhibits.of_answer import overview
from climort_engine.exhibits.of_validation import verdict
from climort_engine.export.csv_file import write_csv
from climort_engine.export.tidy import tidy_tables
from climort_engine.files.reading import KEYS
from climort_engine.project_file.archive import open_project, save_project
from climort_engine.report import REPORT_FORMATS


def run(options: Namespace) -> None:
    reports = _report_paths(options)
    analysis, progress = _analysis(options), console_progress()
    asked = {"validation": options.validate, "waves": options.compare_waves, "projection": analysis.scenarios}
    stages = [stage for stage in PREVIOUS_STAGE if asked.get(stage, stage != "advice") or stage in analysis.results]
    if options.recompute:
        analysis = replace(analysis, results={})
    make_folder(options.out)
    analysis, said = analysis.advised(progress), set()
    for each in analysis.current("advice").recommendations if analysis.following else ():
        if each.setting in analysis.following:
            say(f"Recommended: {each.setting}={each.value}. {each.reason}")
    for stage in stages:
        if stage != "answer" or analysis.current("fit").effects:
            analysis = analysis.up_to(stage, progress)
            show_notices(each for each in analysis.current(stage).notices if each not in said)
            said.update(analysis.current(stage).notices)
    if answer := analysis.current("answer"):
        say(overview(answer, Cell(all_regions=True, all_ages=True)).sentence)
    if validation := analysis.current("validation"):
        say(verdict(validation))
    if projection := analysis.current("projection"):
        for name, text in projection.assumptions:
            say(f"Assumption: {name}. {text}")
    tables = tidy_tables(analysis)
    show_notices(
        clear_earlier_results(options.out, [*(f"{name}.csv" for name in tables), *(each.name for each in reports)])
    )
    for name, table in tables.items():
        write_csv(table, options.out / f"{name}.csv", analysis.synthetic)
    say(f"Wrote {counted(len(tables), 'table')} to {options.out}")
    if options.save:
        save_project(analysis, options.save)
    if reports:
        from climort_engine.report.write import write_reports

        show_notices(write_reports(analysis, reports, progress))


def _report_paths(options: Namespace) -> list[Path]:
    names = dict.fromkeys(filter(None, options.report.lower().replace(" ", "").split(",")))
    if unknown := [name for name in names if name not in REPORT_FORMATS]:
        raise InputError(f"--report cannot be “{unknown[0]}”. Choose from {listed(REPORT_FORMATS)}.")
    return [options.out / f"report.{name}" for name in names]


def _analysis(options: Namespace) -> Analysis:
    files = {kind: getattr(options, kind) for kind in KEYS}
    if sum(map(bool, (options.example, options.project, any(files.values())))) > 1:
        raise InputError("--example and --project bring their own data. Give one of them, or files, and not both.")
    if not (options.example or options.project or (options.deaths and options.climate)):
        raise InputError("Give both --deaths and --climate, or use --example or --project.")
    start = open_project(options.project) if options.project else Analysis.example() if options.example else Analysis()
    chosen = {"model": options.model, "compare": "" if options.validate == "all" else options.validate}
    start = start.follow(RECOMMENDABLE) if options.recommended else start
    start = start.choose(dict(options.set) | {key: each for key, each in chosen.items() if each is not None})
    settings = start.settings
    by_name: dict[str, list[Path]] = {}
    for kind, name, value in options.scenarios:
        if kind == "file":
            by_name.setdefault(name, []).append(Path(value))
    require_known_targets(options, [path for paths in (*files.values(), *by_name.values()) for path in paths])
    readings = tuple(
        each for kind, paths in files.items() for each in read_paths(options, kind, paths, settings.regions)
    )
    scenarios = tuple(
        Scenario.warming_path(name, value)
        if kind == "warming"
        else Scenario(name, tuple(read_paths(options, "scenario", by_name.pop(name))))
        for kind, name, value in options.scenarios
        if kind == "warming" or name in by_name
    )
    if start.synthetic:
        say("Notice: The example is synthetic. Its places and numbers are invented.")
    return replace(
        start, readings=readings or start.readings, scenarios=scenarios or start.scenarios, settings=settings
    )
