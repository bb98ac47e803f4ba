"""climort download"""

import hashlib
import json
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from climort_engine.batch.console import console_progress, say, show_notices
from climort_engine.batch.folder import make_folder
from climort_engine.common.messages import InputError, listed
from climort_engine.common.saving import replacing
from climort_engine.common.weeks import week_labels
from climort_engine.data.age_groups import by_region_and_age, sum_to
from climort_engine.data.regions import paired_with
from climort_engine.export.csv_file import write_csv
from climort_engine.files.choices import TEMPERATURES
from climort_engine.files.reading import KEYS, Citation, Reading, days_of, join
from climort_engine.places.find import distinct, is_clear, named, search
from climort_engine.places.place import Place

_SOURCES = "sources.json"


def download(options: Namespace) -> None:
    from climort_engine.download.study import fetch_study

    places = [
        _place(text, [f"{name}={point}" for name, point in options.where]) for text in dict.fromkeys(options.places)
    ]
    make_folder(options.out)
    for text, place in zip(dict.fromkeys(options.places), places, strict=True):
        say(f"{text}: {place.label}")
    study = fetch_study(places, console_progress(), options.projected_population, options.weather_only)
    show_notices(dict.fromkeys(notice for each in study.readings for notice in each.notices))
    files = {}
    for kind in KEYS:
        if readings := [each for each in study.readings if each.kind == kind]:
            write_csv(_table(readings, study.settings["age_groups"]), path := options.out / f"{kind}.csv")
            files[path.name] = {
                "sha256": hashlib.sha256(path.read_bytes()).hexdigest(),
                "sources": [citation._asdict() for each in readings for citation in each.citations],
            }
    with replacing(options.out / _SOURCES) as file:
        file.write(
            json.dumps({"files": files, "where": study.settings["where"]}, indent=2, ensure_ascii=False).encode()
        )
    say(f"Wrote {listed([*files, _SOURCES])} to {options.out}")


def _place(text: str, where: Sequence[str]) -> Place:
    found, point = named(text) or named(text.upper()), Place.at(paired_with(text, where), text)
    if point:
        own = {"latitude": point.latitude, "longitude": point.longitude, "has_own_point": True, "shares": ""}
        return replace(found[0], **own) if found and found[0].code else point  # type: ignore[arg-type]
    if not found:
        near = f" Did you mean {listed([each.label for each in search(text[:4], 4)], last='or')}?" * bool(
            search(text[:4])
        )
        raise InputError(
            f"No place is known as “{text}”.{near} Give a code or another name, or its point (--where {text}=LAT,LON)."
        )
    if not is_clear(options := distinct(found)):
        raise InputError(
            f"“{text}” could be {listed([each.label for each in options], 6, 'or')}. Give its code, or add its country "
            f"or state, as in “{text}, {options[0].country}”."
        )
    # A town leads to the finest region that has its deaths, whichever that is.
    same = [each for each in found if len(distinct([each, options[0]])) == 1]
    return next((each for each in same if not each.code and options[0].what != "country"), options[0])


def _table(readings: Sequence[Reading], ages: Sequence[str]) -> pd.DataFrame:
    kind, table = readings[0].kind, join(readings)
    if kind == "climate":
        return table[["region", "date", *TEMPERATURES]].dropna(subset="mean")
    period = KEYS[kind][-1]
    summed = pd.concat(
        pd.DataFrame({"region": region, "age_group": age, period: wide.periods, kind: sum_to(wide, age)})
        for region, wide in by_region_and_age(table, period, kind).items()
        for age in ages
    ).dropna()
    if kind == "deaths":
        summed.insert(2, "week", week_labels(days_of(summed.pop(period))))
    return summed


def _notes_beside(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        if isinstance(notes := json.loads(path.with_name(_SOURCES).read_bytes()), dict):
            return notes
    return {}


def with_sources(reading: Reading, path: Path) -> Reading:
    """A file that `climort download` wrote, unchanged, is cited as what it came from."""
    with suppress(KeyError, TypeError):
        if (about := _notes_beside(path)["files"][path.name])["sha256"] == reading.checksums[path.name]:
            cited = tuple(Citation(**source) for source in about["sources"])
            measure = "air" * (reading.kind == "climate")
            return replace(reading, citations=cited, on_1_january=reading.kind == "population", measure=measure)
    return reading


def where_downloaded(paths: Sequence[Path]) -> list[str]:
    notes = (_notes_beside(path) for path in paths)
    return [
        pair for own in notes if isinstance(own.get("where"), list) for pair in own["where"] if "=" in str(pair)[1:-1]
    ]
