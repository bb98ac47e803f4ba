"""climort run"""

from argparse import Namespace
from pathlib import Path

from climort_engine.analysis import PREVIOUS_STAGE, Analysis
from climort_engine.batch.console import console_progress, say, show_notices
from climort_engine.batch.file_flags import require_known_targets
from climort_engine.batch.read import read_paths
from climort_engine.data.example import example_readings, example_scenarios
from climort_engine.data.inputs import Scenario
from climort_engine.exhibits.of_validation import verdict
from climort_engine.export.csv_file import write_csv
from climort_engine.export.tidy import tidy_tables
from climort_engine.files.reading import KEYS, Reading
from climort_engine.messages import InputError, counted
from climort_engine.settings import Settings


def run(options: Namespace) -> None:
    chosen = {"model": options.model, "compare": "" if options.validate == "all" else options.validate}
    settings = Settings().changed(
        dict(options.set) | {name: value for name, value in chosen.items() if value is not None}
    )
    analysis = Analysis(*_inputs(options, settings), settings)
    wanted = {"validation": options.validate, "waves": options.compare_waves, "projection": analysis.scenarios}
    _make_folder(options.out)
    progress = console_progress()
    for stage in PREVIOUS_STAGE:
        if wanted.get(stage, True):
            analysis = analysis.with_result(stage, analysis.compute(stage, progress))
            show_notices(analysis.current(stage).notices)
    if validation := analysis.current("validation"):
        say(verdict(validation))
    if projection := analysis.current("projection"):
        for name, text in projection.assumptions:
            say(f"Assumption: {name}. {text}")
    tables = tidy_tables(analysis)
    for name, table in tables.items():
        write_csv(table, options.out / f"{name}.csv", analysis.synthetic)
    say(f"Wrote {counted(len(tables), 'table')} to {options.out}")


def _inputs(options: Namespace, settings: Settings) -> tuple[tuple[Reading, ...], tuple[Scenario, ...]]:
    files = {kind: getattr(options, kind) for kind in KEYS}
    if options.example and any(files.values()):
        raise InputError("--example brings its own data. Leave out either it or the files.")
    if not options.example and not (options.deaths and options.climate):
        raise InputError("Give both --deaths and --climate, or use --example.")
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
    if options.example:
        say("Notice: The example is synthetic. Its places and numbers are invented.")
        return example_readings(), scenarios or example_scenarios()
    return readings, scenarios


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made ({error.strerror}). Choose another with --out.") from None
