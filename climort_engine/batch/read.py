"""climort read, and the reading of files for climort run."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from climort_engine.batch.console import say, show_notices
from climort_engine.batch.download import with_sources
from climort_engine.batch.file_flags import choices_for
from climort_engine.common.weeks import week_labels
from climort_engine.exhibits.of_files import account_line, account_table
from climort_engine.export.csv_file import csv_parts
from climort_engine.files.choices import EVERY, TEMPERATURES, Question
from climort_engine.files.read import read, read_runs
from climort_engine.files.reading import UNDATED, Reading, counted_once, days_of, file_names, join, with_midpoints
from climort_engine.files.source import Source, runs_of


def read_paths(options: Namespace, kind: str, paths: Sequence[Path], regions: Sequence[str] = ()) -> list[Reading]:
    """Of a very large download, only `regions` are read if it has them."""
    readings = []
    for run in runs_of(paths):
        source, choices = Source(run), choices_for(options, kind, run)
        as_kind = "climate" if kind == "scenario" else kind
        try:
            readings += (
                read_runs(source, choices)
                if kind == "scenario"
                else [with_sources(read(source, kind, choices), run[0])]
            )
        except Question as question:
            if question.choice != "regions":
                raise
            present = tuple(region for region in regions if region in question.answers)
            readings.append(
                read(
                    source, as_kind, replace(choices, regions=present if len(present) == len(regions) > 0 else (EVERY,))
                )
            )
    return readings


def show(options: Namespace) -> None:
    readings = read_paths(options, options.kind, options.files)
    for reading in readings:
        say(f"{reading.name}: {reading.detected}")
        say(f"{reading.name}: {account_line(reading)}")
        if options.account:
            sys.stderr.writelines(csv_parts(account_table(reading).frame, guarded=False))
        show_notices(reading.notices)
    table = join(readings) if options.kind == "climate" else counted_once(join(readings))
    if options.kind == "climate":
        table, notices = with_midpoints(table, file_names(readings))
        show_notices(notices)
        table = table[["region", "date", *TEMPERATURES]]
    elif options.kind == "deaths":
        table = table.copy()
        table.insert(2, "week", week_labels(days_of(table["week_ending"])))
    else:
        table = table.assign(year=table["year"].where(table["year"] != UNDATED))
    sys.stdout.writelines(csv_parts(table, guarded=False))
