"""climort run"""

from argparse import Namespace
from pathlib import Path

from climort_engine.batch.console import console_progress, say, show_notices
from climort_engine.data.assemble import assemble
from climort_engine.data.example import example_readings, example_scenarios
from climort_engine.data.inputs import Scenario
from climort_engine.effects.tables import FIT_TABLES
from climort_engine.export.csv_file import write_csv
from climort_engine.files.read import read_file
from climort_engine.files.reading import KEYS, Reading
from climort_engine.messages import InputError, counted
from climort_engine.models.catalogue import fit_model
from climort_engine.projection.simulate import project
from climort_engine.projection.tables import PROJECTION_TABLES
from climort_engine.settings import Settings


def run(options: Namespace) -> None:
    settings = Settings().changed(dict(options.set) | ({"model": options.model} if options.model else {}))
    readings, scenarios = _inputs(options)
    progress = console_progress()
    dataset = assemble(readings, settings)
    show_notices(dataset.notices)
    _make_folder(options.out)
    fit = fit_model(dataset, settings, progress)
    show_notices(fit.notices)
    tables = {name: table(fit) for name, table in FIT_TABLES.items()}
    if scenarios:
        projection = project(fit, scenarios, settings, progress)
        show_notices(projection.notices)
        tables |= {name: table(projection) for name, table in PROJECTION_TABLES.items()}
    for name, table in tables.items():
        write_csv(table, options.out / f"{name}.csv", dataset.synthetic)
    say(f"Wrote {counted(len(tables), 'table')} to {options.out}")


def _inputs(options: Namespace) -> tuple[tuple[Reading, ...], tuple[Scenario, ...]]:
    files = [(kind, path) for kind in KEYS for path in getattr(options, kind)]
    if options.example and files:
        raise InputError("--example brings its own data. Leave out either it or the files.")
    if not options.example and not (options.deaths and options.climate):
        raise InputError("Give both --deaths and --climate, or use --example.")
    by_name: dict[str, list[Reading]] = {}
    for name, path in options.scenario:
        by_name.setdefault(name, []).append(read_file("climate", Path(path)))
    scenarios = tuple(Scenario(name, tuple(readings)) for name, readings in by_name.items())
    if options.example:
        say("Notice: The example is synthetic. Its places and numbers are invented.")
        return example_readings(), scenarios or example_scenarios()
    return tuple(read_file(kind, path) for kind, path in files), scenarios


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made ({error.strerror}). Choose another with --out.") from None
