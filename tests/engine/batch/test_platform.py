"""Pipes, wildcards and saving, which differ between Windows and the rest."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from climort_engine.batch.arguments import parser
from climort_engine.batch.file_flags import expand_wildcards
from climort_engine.common import saving
from climort_engine.common.messages import InputError
from tests.support import ROOT, batch

CLIMORT = [sys.executable, str(ROOT / "main.py")]


def weather(path, first="2019-01-01", days=365):
    path.parent.mkdir(exist_ok=True)
    dates = pd.date_range(first, periods=days)
    pd.DataFrame({"region": "Here", "date": dates, "mean": 20 - abs(dates.day_of_year - 200) / 10}).to_csv(
        path, index=False
    )
    return path


def unread(stream, *arguments):
    """Run Climort with one stream going to a pipe that nobody reads."""
    reading, writing = os.pipe()
    os.close(reading)
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: writing}
    try:
        return subprocess.run([*CLIMORT, *arguments], **streams)
    finally:
        os.close(writing)


@pytest.mark.parametrize("days", [30, 9000])
def test_a_reader_may_leave_early(tmp_path, days):
    done = unread("stdout", "read", "climate", weather(tmp_path / "a.csv", "1995-01-01", days))
    assert (done.returncode, b"Error" in done.stderr) == (0, False)


def test_the_work_goes_on_when_nobody_reads_the_notices(tmp_path):
    done = unread("stderr", "read", "climate", weather(tmp_path / "a.csv"))
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 366)
    assert unread("stderr", "read", "climate", tmp_path / "missing.csv").returncode == 2


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has a device that is always full.")
def test_output_that_does_not_fit_is_an_error(tmp_path):
    with Path("/dev/full").open("wb") as full:
        command = [*CLIMORT, "read", "climate", weather(tmp_path / "a.csv")]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, b"could not be written" in done.stderr, b"Traceback" in done.stderr) == (2, True, False)


def test_wildcards_find_files_but_not_folders_or_excels_locks(tmp_path):
    folder = tmp_path / "καιρός [old]"
    for year in (2018, 2019):
        weather(folder / f"{year}.csv", f"{year}-01-01")
    (folder / "~$2018.csv").write_bytes(b"\0")
    (folder / "2020.csv").mkdir()
    outcome = batch("read", "climate", folder / "*.csv")
    assert (outcome.code, len(outcome.out.splitlines())) == (0, 731)
    outcome = batch("read", "climate", folder / "*.nc")
    assert (outcome.code, "No file matches" in outcome.err) == (2, True)


def test_every_flag_that_takes_files_takes_wildcards(tmp_path):
    files, pattern = [weather(tmp_path / f"{name}.csv") for name in "ab"], tmp_path / "?.csv"
    names = ("deaths", "population", "climate", "life-table", "portfolio")
    flags = [f"--{name}={pattern}" for name in names]
    options = parser().parse_args(["run", *flags, "--ssp=ssp126", f"--scenario=hot={pattern}", "--out=out"])
    expand_wildcards(options)
    assert [getattr(options, name.replace("-", "_")) for name in names] == [files] * 5
    assert options.scenarios == [("ssp", "ssp126", ""), *(("file", "hot", str(path)) for path in files)]


@pytest.mark.skipif(os.name == "nt", reason="Windows allows no such name.")
def test_a_name_with_a_wildcard_in_it_stands_for_itself(tmp_path):
    weather(tmp_path / "ab.csv", "2018-01-01")
    assert len(batch("read", "climate", weather(tmp_path / "a?.csv")).out.splitlines()) == 366


def save(path):
    with saving.replacing(path) as file:
        file.write(b"new")


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "η μελέτη.climort").write_bytes(b"old")
    return path


def in_use(monkeypatch, times):
    refusals, replace = iter(range(times)), Path.replace

    def refuse(draft, target):
        if next(refusals, None) is None:
            return replace(draft, target)
        error = PermissionError(errno.EACCES, "Access is denied")
        error.winerror = 5
        raise error

    monkeypatch.setattr(Path, "replace", refuse)


def test_a_file_that_is_open_elsewhere_is_kept_and_saved_once_closed(old, monkeypatch):
    with monkeypatch.context() as patch, old.open("rb"):
        if os.name != "nt":
            in_use(patch, 99)
        with pytest.raises(InputError, match=r"open in another program.*nothing was changed"):
            save(old)
    assert (list(old.parent.iterdir()), old.read_bytes()) == ([old], b"old")
    save(old)
    assert old.read_bytes() == b"new"


def test_a_file_that_is_held_for_a_moment_is_saved(old, monkeypatch):
    in_use(monkeypatch, 2)
    save(old)
    assert (list(old.parent.iterdir()), old.read_bytes()) == ([old], b"new")


def test_a_path_that_cannot_be_resolved_gets_a_message(old, monkeypatch):
    def fail(_):
        raise OSError(errno.EIO, "The network path was not found")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="network path was not found"):
        patch.setattr(os.path, "realpath", fail)
        save(old)


@pytest.mark.parametrize("name", ["", "/", "a\0b", "a" * 300, "nowhere/a"], ids=range(5))
def test_an_impossible_name_gets_a_message(tmp_path, name):
    with pytest.raises(InputError, match="could not be saved"):
        save(tmp_path / name)
    assert not list(tmp_path.iterdir())
