"""Read a source as deaths, population or climate."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.text import squashed
from climort_engine.files.account import merged
from climort_engine.files.choices import EVERY, Choices, NoTable, Question
from climort_engine.files.containers import Member
from climort_engine.files.grid import Grid
from climort_engine.files.layout import rows as row_rules
from climort_engine.files.layout.around import sex_of_sheet
from climort_engine.files.layout.blocks import with_merged_cells_filled, with_titles_as_a_key
from climort_engine.files.layout.data_rows import data_rows
from climort_engine.files.layout.detect import find_layout, require_complete
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.levels import with_levels_apart
from climort_engine.files.layout.melt import melt
from climort_engine.files.layout.repeats import separate_rows
from climort_engine.files.layout.rival_columns import separate_columns
from climort_engine.files.layout.stacked import with_blocks_apart
from climort_engine.files.layout.stray_ages import place_stray_ages
from climort_engine.files.observations import Observations
from climort_engine.files.providers import provider_of
from climort_engine.files.reading import UNNAMED, Reading, join, join_daily
from climort_engine.files.source import Source
from climort_engine.files.spelling.age_labels import is_an_age_group
from climort_engine.files.spelling.dates import year_of
from climort_engine.files.spelling.words import is_total
from climort_engine.files.tidy.climate import is_hourly
from climort_engine.files.tidy.result import tidied

_LARGE_DOWNLOAD = 2_000_000
"""Values beyond which the user is asked for regions before anything is read."""
_MOST_NOTICES = 12
_RUN_HEADING = re.compile(r"model|member|gcm|source_id|\brun\b", re.IGNORECASE)


def read_file(kind: str, path: Path, choices: Choices | None = None) -> Reading:
    return read(Source([path]), kind, choices or Choices())


def read(source: Source, kind: str, choices: Choices, progress: Progress = SILENT) -> Reading:
    try:
        return _with_sexes(source, _read(source, kind, choices, progress), progress)
    except Question as question:
        if question.column != "model" or len(question.about) < 2:
            raise
        first = question.options[0]
        reading = _read(source, kind, choices.answered(first), progress)
        text = (
            f"{source.name} holds {len(question.options)} climate models, and only {first.label} is read (--pick). "
            "Added as a scenario, it gives them all."
        )
        return replace(reading, notices=(*reading.notices, Notice(text, True)))


def _with_sexes(source: Source, reading: Reading, progress: Progress) -> Reading:
    """Each run can then choose, with the file no longer at hand."""
    by_sex = []
    for sex in ("female", "male") if reading.tells_sexes and reading.sex == "both" else ():
        with suppress(InputError):
            by_sex.append(_read(source, reading.kind, replace(reading.choices, sex=sex), progress))
    return replace(reading, by_sex=tuple(by_sex))


def _read(source: Source, kind: str, choices: Choices, progress: Progress) -> Reading:
    parts, passed_over = [], []
    # A local day draws on two files of hours in UTC, and Copernicus puts each kind of variable in its own file.
    hours: dict[tuple[str, ...], list[Observations]] = {}
    for member in source.members(progress):
        try:
            found = _observe(source, member, kind, choices, progress)
            if member.format == "netcdf" and is_hourly(found):
                hours.setdefault((found.calendar, found.model, found.measure or "air"), []).append(found)
            else:
                parts.append(tidied(found, kind, choices))
        except NoTable as error:
            passed_over.append((member.name, error))
    parts += [tidied(Observations.together(source.name, alike), kind, choices) for alike in hours.values()]
    if not parts:
        raise passed_over[0][1]
    reading = _together(parts)
    if passed_over:
        names = listed([name for name, _ in passed_over], 4)
        reading = replace(reading, notices=(*reading.notices, Notice(f"No {kind} table is in {names}, so not read.")))
    reading = replace(reading, notices=(*reading.notices, *_spelling_notices(source.name, reading.regions)))
    return _named(replace(reading, name=source.name, checksums=dict(source.checksums), choices=choices), choices.region)


def read_runs(source: Source, choices: Choices, progress: Progress = SILENT) -> list[Reading]:
    """A scenario's climate. A table with a column of climate models gives one reading for each."""
    try:
        return [_read(source, "climate", choices, progress)]
    except Question as question:
        if question.choice == "century":
            return read_runs(source, replace(choices, century="future"), progress)
        if question.choice != "picks" or not _RUN_HEADING.search(question.column):
            raise
        return [
            replace(each, model=f"{value} {each.model}".strip(), name=f"{each.name} ({value})")
            for value in question.answers
            for each in read_runs(source, replace(choices, picks=(*choices.picks, (question.column, value))), progress)
        ]


def _observe(source: Source, member: Member, kind: str, choices: Choices, progress: Progress) -> Observations:
    if member.format == "netcdf":
        if kind != "climate":
            raise NoTable(f"{member.name} is a NetCDF file, which is read only as climate. Add it there.")
        from climort_engine.files.netcdf import netcdf_observations

        return netcdf_observations(member, choices, progress)
    grids = chosen_sheets(member.name, source.grids(member, choices.encoding, progress), kind, choices)
    sheets = []
    for grid in grids:
        progress.check()
        if found := _observe_sheet(grid, kind, choices, [each.sheet for each in grids]):
            sheets.append(found)
    if not sheets:
        raise InputError(
            f"{member.name} has no region called {listed(choices.regions)}. Choose from those that it has."
        )
    return Observations.together(member.name, sheets)


def chosen_sheets(name: str, grids: Sequence[Grid], kind: str, choices: Choices) -> list[Grid]:
    if not grids:
        raise NoTable(f"{name} is empty. Download or save it again.")
    if choices.sheets and EVERY not in choices.sheets and grids[0].sheet:
        by_name = {grid.sheet.strip().casefold(): grid for grid in grids}
        if unknown := [sheet for sheet in choices.sheets if sheet.strip().casefold() not in by_name]:
            raise Question(
                f"{name} has no sheet called “{unknown[0]}”.", "sheets", {each.sheet: each.sheet for each in grids}
            )
        return [by_name[sheet.strip().casefold()] for sheet in choices.sheets]
    if len(grids) == 1:
        return list(grids)
    if together := [grid for grid in grids if provider_of(grid).sheets_belong_together]:
        return together
    likely = [grid for grid in grids if _looks_like(grid, kind, choices)]
    if len(likely) == 1 or (likely and EVERY in choices.sheets):
        return likely
    answers = {grid.sheet: grid.sheet for grid in likely or grids} | (
        {EVERY: "All of these together"} if likely else {}
    )
    raise Question(
        f"{name} has {len(likely) or 'no'} sheets that look like {kind}. Which is wanted?", "sheets", answers
    )


def _looks_like(grid: Grid, kind: str, choices: Choices) -> bool:
    try:
        layout = find_layout(grid, kind, provider_of(grid), choices)
        require_complete(layout, grid, kind)
        data_rows(grid, layout, provider_of(grid), choices)
    except InputError as error:
        return not isinstance(error, NoTable)
    return True


def _observe_sheet(grid: Grid, kind: str, choices: Choices, among: Sequence[str]) -> Observations | None:
    """None when the sheet has none of the chosen regions."""
    provider = provider_of(grid)
    layout = find_layout(grid, kind, provider, choices)
    require_complete(layout, grid, kind)
    place_stray_ages(layout, grid)
    try:
        rows = data_rows(grid, layout, provider, choices)
    except NoTable:
        if len(among) == 1:
            raise
        return None
    grid = with_merged_cells_filled(grid, layout, rows)
    if not rows.has_number.any():
        raise NoTable(f"{grid.place} has no figures in the chosen rows. Choose others, or another header row.")
    grid = with_titles_as_a_key(grid, layout, rows, kind)
    grid = with_blocks_apart(grid, layout, rows, kind, choices)
    grid = with_levels_apart(grid, layout, rows, kind)
    separate_columns(grid, layout, kind, choices)
    separate_rows(grid, layout, rows, kind, choices)
    _add_sheets_name(layout, grid.sheet, among)
    names = row_rules.region_names(grid, layout, provider, rows)
    asked = set(choices.regions) or {choices.region} & {*names, *names.values()} - {""}
    row_rules.keep_sex(grid, layout, provider, rows, choices.sex or "both")
    if asked and names and EVERY not in asked:
        if not (wanted := {name for name, alias in names.items() if asked & {name, alias}}):
            return None
        row_rules.keep_regions(grid, layout, provider, rows, wanted)
    elif not asked and len(names) > 1 and len(rows.index) * len(layout.values) > _LARGE_DOWNLOAD:
        answers = {name: f"{name} {alias}".strip() for name, alias in names.items()}
        raise Question(
            f"{grid.place} is a large download with {len(names):,} regions. Which are wanted?",
            "regions",
            answers,
        )
    found = melt(grid, layout, provider, rows, kind, choices)
    found.aliases = {name: alias for name, alias in names.items() if alias}
    return found


def _add_sheets_name(layout: Layout, name: str, among: Sequence[str]) -> None:
    """What tells several sheets apart is their age group, their year, their sex or else their region."""
    if len(among) == 1 or year_of(name) or sex_of_sheet(name):
        return
    if not layout.has("age") and all(is_an_age_group(each) or is_total(each) for each in among):
        layout.constants["age"] = name
    elif not (layout.has("region") or (layout.titled_year and re.fullmatch(r"Sheet\d+|.*\d{4}", name))):
        layout.constants["region"] = name


def _together(parts: Sequence[Reading]) -> Reading:
    for what, names in (("measures", {"utci": "UTCI", "air": "air temperature"}), ("climate runs", {})):
        said = sorted({part.measure if names else part.model for part in parts} - {""})
        if len(said) > 1:
            raise InputError(
                f"{parts[0].name} and the files that came with it hold different {what}: "
                f"{listed(names.get(each, each) for each in said)}. Add the files of one at a time."
            )
    # A thousand daily files would each say the same thing.
    by_gist = {each.text.partition(": ")[2]: each for part in reversed(parts) for each in part.notices}
    populations = [
        replace(each, kind="population", table=each.population) for each in parts if each.population is not None
    ]
    dated_alike = len({(part.on_1_january, part.a_year_early) for part in parts}) == 1
    return replace(
        parts[0],
        on_1_january=dated_alike and parts[0].on_1_january,
        a_year_early=dated_alike and parts[0].a_year_early,
        table=join(parts),
        daily=join_daily(parts),
        account=merged([part.account for part in parts]),
        notices=tuple(by_gist.values())[:_MOST_NOTICES] if len(parts) > 1 else parts[0].notices,
        aliases={name: alias for part in parts for name, alias in part.aliases.items()},
        measure=max(part.measure for part in parts),
        model=max(part.model for part in parts),
        population=join(populations) if populations else None,
    )


def _spelling_notices(source: str, regions: Sequence[str]) -> list[Notice]:
    by_letters: dict[str, list[str]] = {}
    for region in regions:
        by_letters.setdefault(squashed(region), []).append(f"“{region}”")
    alike = [listed(names) for names in by_letters.values() if len(names) > 1]
    text = f"{source}: {'; '.join(alike[:3])} are read as different regions. If they are one, spell them alike."
    return [Notice(text, True)] if alike else []


def _named(reading: Reading, region: str) -> Reading:
    regions = reading.regions
    if not region or regions == [region]:
        return reading
    if region in regions:
        daily = None if reading.daily is None else reading.daily[reading.daily["region"] == region]
        return replace(
            reading, table=reading.table[reading.table["region"] == region].reset_index(drop=True), daily=daily
        )
    if len(regions) > 1:
        text = f"{reading.name} names its own {len(regions)} regions, so the name “{region}” is not used."
        return replace(reading, notices=(*reading.notices, Notice(text)))
    population = None if reading.population is None else reading.population.assign(region=region)
    daily = None if reading.daily is None else reading.daily.assign(region=region)
    aliases = {region: regions[0]} if regions != [UNNAMED] else {}
    return replace(
        reading, table=reading.table.assign(region=region), population=population, daily=daily, aliases=aliases
    )
