"""The flags that say which files to read and how, shared by both subcommands."""

import argparse
import codecs
import glob
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from climort_engine.common.messages import InputError, listed
from climort_engine.files.choices import MENUS, Choices, flag_of

_TARGET = "::"
_FILE_LISTS = ("files", "deaths", "population", "climate", "life_table", "portfolio")
_FLAGS = {
    "region": ("NAME", "the name of the place, for a file that gives none"),
    "points": ("[NAME=]LAT,LON", "the nearest point of a NetCDF grid; repeatable"),
    "regions": ("A,B", "read only these regions"),
    "years": ("2015:2019", "read only these years"),
    "sheets": ("NAME", "a workbook's sheet, or * for all that fit; repeatable"),
    "header_row": ("N", "the row of headings; 0 for none"),
    "last_row": ("N", "the last row to read"),
    "columns": ("COLUMN=ROLE", "a column's role, by heading or as #3; repeatable"),
    "picks": ("COLUMN=VALUE", "read only rows with this value, or with * sum over the column; repeatable"),
    "zone": ("HOURS|NAME", "the time zone in which hourly values are cut into days"),
} | {
    name: ("|".join(values) if name != "encoding" else "NAME", label.lower()) for name, (label, values) in MENUS.items()
}


def add_file_flags(parser: argparse.ArgumentParser, several_files: bool) -> None:
    aim = (
        f"To aim one at some files only, start its value with a kind or a file's name and {_TARGET}, "
        f"as in --unit climate{_TARGET}F."
    )
    group = parser.add_argument_group("reading files", aim if several_files else None)
    for name, (form, text) in _FLAGS.items():
        group.add_argument(flag_of(name), dest=f"file_{name}", action="append", default=[], metavar=form, help=text)


def expand_wildcards(options: argparse.Namespace) -> None:
    """Windows' shells leave * and ? to the program, and no shell expands them in NAME=FILE."""
    for name in _FILE_LISTS:
        if paths := getattr(options, name, None):
            setattr(options, name, [Path(each) for path in paths for each in _matches(str(path))])
    if scenarios := getattr(options, "scenarios", None):
        options.scenarios = [
            (kind, name, each)
            for kind, name, value in scenarios
            for each in (_matches(value) if kind == "file" else [value])
        ]


def _matches(pattern: str) -> list[str]:
    if not {"*", "?"} & set(pattern) or os.path.lexists(pattern):
        return [pattern]
    # Brackets are common in folders' names, and so stand for themselves.
    found = map(Path, glob.glob(pattern.replace("[", "[[]")))  # noqa: PTH207
    # Excel keeps a ~$ file beside each open workbook.
    if files := sorted(str(path) for path in found if not path.is_dir() and not path.name.startswith("~$")):
        return files
    raise InputError(f"No file matches {pattern}. Check the folder and the spelling.")


def choices_for(options: argparse.Namespace, kind: str, paths: Sequence[Path]) -> Choices:
    names = {kind, *(text for path in paths for text in (path.name, str(path)))}
    chosen: dict[str, Any] = {}
    for name, (form, _) in _FLAGS.items():
        aimed = [text.rpartition(_TARGET) for text in getattr(options, f"file_{name}")]
        texts = [text for target, _, text in aimed if target in names] or [
            text for target, _, text in aimed if not target
        ]
        try:
            if texts:
                chosen[name] = _value(name, texts)
        except (ValueError, LookupError):
            allowed = listed(form.split("|"), last="or")
            raise InputError(f"{flag_of(name)} cannot be “{', '.join(texts)}”. Write it as {allowed}.") from None
    return Choices(**chosen)


def require_known_targets(options: argparse.Namespace, paths: Sequence[Path]) -> None:
    known = {
        "",
        "deaths",
        "population",
        "climate",
        "scenario",
        *(text for path in paths for text in (path.name, str(path))),
    }
    for name in _FLAGS:
        for text in getattr(options, f"file_{name}"):
            if (target := text.rpartition(_TARGET)[0]) not in known:
                raise InputError(
                    f"{flag_of(name)} is aimed at “{target}”, which is neither a kind nor one of the files."
                )


def _value(name: str, texts: list[str]) -> Any:
    last = texts[-1].strip()
    match name:
        case "points":
            return tuple(map(_point, texts))
        case "sheets":
            return tuple(texts)
        case "regions":
            return tuple(part.strip() for text in texts for part in (*text.split(","), text))
        case "columns" | "picks":
            pairs = [text.rsplit("=", 1) if name == "columns" else text.split("=", 1) for text in texts]
            return tuple((column.strip(), value.strip()) for column, value in pairs)
        case "years":
            first, _, final = last.replace("-", ":").partition(":")
            return int(first), int(final or first)
        case "header_row" | "last_row":
            return range(10**9).index(int(last))
        case "region" | "zone":
            return last
        case "encoding":
            return b"a".decode(last, "ignore") is not None and codecs.lookup(last).name
    return {value.lower(): value for value in MENUS[name][1]}[last.lower()]


def _point(text: str) -> tuple[str, float, float]:
    name, _, numbers = text.rpartition("=")
    latitude, longitude = map(float, numbers.split(","))
    if not (abs(latitude) <= 90 and -180 <= longitude <= 360):
        raise ValueError(text)
    return name.strip(), latitude, longitude
