"""Where the real and the invented data are, and small tools that several tests share."""

import io
import multiprocessing
import os
import time
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from climort_engine.batch.command import main
from climort_engine.common.settings import Settings
from climort_engine.data.assemble import assemble
from climort_engine.data.example import example_readings
from climort_engine.files.read import read_file

ROOT = Path(__file__).resolve().parent.parent
INVENTED = ROOT / "tests" / "invented"
KINDS = ("deaths", "population", "climate")
AS_IN_R = {"cold_threshold": 0, "centre": 22}
CELL = ["region", "age_group"]


def shared(*parts):
    folder = Path(os.environ.get("CLIMORT_TEST_DATA") or ROOT.parent / "shared")
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(
            f"The real data is not in {folder}. Set CLIMORT_TEST_DATA."
        )
    return folder.joinpath(*parts)


def reference(name):
    return pd.read_csv(shared("reference", name if "." in name else f"{name}.csv"))


def from_r(name):
    """What invented/make.R found in the data that it invented."""
    return pd.read_csv(INVENTED / "results" / f"{name}.csv.gz")


def file_of(place, kind):
    return INVENTED / "weekly" / f"{kind}.csv.gz" if place == "invented" else shared("data", place, f"{kind}.csv")


@cache
def readings_of(place):
    if place == "example":
        return example_readings()
    return tuple(read_file(kind, file_of(place, kind)) for kind in KINDS)


def dataset_of(place, **settings):
    return assemble(readings_of(place), Settings(**settings))


def edited(readings, kind, edit):
    """The readings, with one kind's table passed through `edit`."""
    return tuple(replace(each, table=edit(each.table.copy())) if each.kind == kind else each for each in readings)


def file_flags(place):
    return [part for kind in KINDS for part in (f"--{kind}", file_of(place, kind))]


def warmer_file(folder, degrees):
    """A scenario file: the invented place's weather, eight years later and warmer."""
    table = pd.read_csv(file_of("invented", "climate"), parse_dates=["date"])
    table["date"] += pd.DateOffset(years=8)
    table[["mean", "min", "max"]] += degrees
    table.to_csv(path := folder / f"warmer_by_{degrees}.csv", index=False)
    return path


def years_later(readings, years):
    """The same figures, moved on by whole weeks to about the same time of year."""
    by = pd.Timedelta(weeks=round(years * 365.25 / 7))
    for kind, column, step in (("deaths", "week_ending", by), ("population", "year", years), ("climate", "date", by)):
        readings = edited(readings, kind, lambda t, column=column, step=step: t.assign(**{column: t[column] + step}))
    return readings


def set_flags(**settings):
    return [part for name, value in settings.items() for part in ("--set", f"{name}={value}")]


def batch(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        code = main([str(each) for each in arguments])
    return SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue())


def said(result):
    return " ".join(notice.text for notice in result.notices)


def beside(ours, theirs, keys):
    """Both tables joined, with their columns ending in _r. Every one of their rows must be matched."""
    joined = theirs.merge(ours, on=keys, suffixes=("_r", ""), validate="one_to_one")
    assert len(joined) == len(theirs) > 0
    return joined


def wait_for_a_helper(item, progress):
    """A task that the leading process cannot finish until a helper has taken another."""
    folder, helper_dies = item
    if multiprocessing.parent_process():
        (folder / "joined").touch()
        if helper_dies:
            os._exit(1)
    deadline = time.monotonic() + 60
    while not (folder / "joined").exists() and time.monotonic() < deadline:
        progress.check()
        time.sleep(0.01)
    return os.getpid()
