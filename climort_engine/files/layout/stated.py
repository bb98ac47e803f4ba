"""What a sheet states outside its values: their unit, their scale, their clock and their longitude."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.text import plain, squashed
from climort_engine.files.layout.cells import Cells
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.climate_headings import names_temperature, statistic_within
from climort_engine.files.spelling.count_headings import count_variable, names
from climort_engine.files.spelling.headings import is_longitude, unit_of
from climort_engine.files.spelling.words import sex_of

_PEOPLE = "(?:population|deaths|persons|people|residents)"
_UNIT_HEADINGS = ("unit", "units", "uom", "unitofmeasure", "unitmeasure", "scalarfactor", "unitmultiplier", "powercode")


def titles(cells: Cells) -> list[str]:
    return cells.layout.titles(cells.grid)


def constant_labels(cells: Cells) -> list[str]:
    """What every row says alike, such as the name of the data set or of the indicator."""
    columns = (cells.grid.codes[cells.rows.index, c] for c in cells.layout.spare[:100])
    return [cells.grid.texts(codes[:1])[0] for codes in columns if len(codes) and not np.ptp(codes)]


def unit_labels(cells: Cells) -> list[tuple[str, bool]]:
    """The commonest label in each column of units, and whether it is the only one."""
    labels = []
    for column in cells.layout.spare[:100]:
        heading = squashed(cells.layout.headings[column])
        if heading in (*_UNIT_HEADINGS, "unitmult"):
            counts = pd.Series(cells.grid.codes[cells.rows.index, column]).value_counts()
            label = cells.grid.texts(counts.index.to_numpy()[:1])[0]
            as_power = {"3": "thousands", "6": "millions"}.get(label, label) if heading == "unitmult" else label
            labels.append((as_power, len(counts) == 1))
    return labels


def add_people_named(cells: Cells) -> None:
    """The age group or sex of all the figures, from a label such as "Population, female" or from the title."""
    layout = cells.layout
    said = [each for each in map(count_variable, constant_labels(cells)) if each.get("variable") == cells.kind]
    for title in (plain(text) for text in titles(cells)[:3] if names(cells.kind, text)):
        aged = re.findall(rf"{_PEOPLE} aged ([^,(]+?)(?: by | in | at |[,(]|$)", title)
        sexes = re.findall(
            rf"\b((?:fe)?male)(?= {_PEOPLE})|{_PEOPLE}[ ,:(]+(?:of |among )?(males|females|men|women)\b(?!')", title
        )
        if not re.search(r"total|\ball\b|\bsex|exclu|except|without|males? and|men and", title):
            said += [{"age": text} for text in aged if age_of(text)] + [
                {"sex": sex_of("".join(each))} for each in sexes
            ]
    for role in ("age", "sex"):
        is_open = not layout.has(role) and not (role == "sex" and (cells.rows.section_sex >= 0).any())
        if is_open and len(values := {each[role] for each in said if role in each}) == 1:
            layout.constants[role] = values.pop()


def unit_in_titles(cells: Cells) -> str:
    found = {unit_of(title + " .") for title in titles(cells)} & {"C", "F", "K", "tenths"}
    return found.pop() if len(found) == 1 else ""


def statistic_in_titles(cells: Cells) -> str:
    """mean, min or max, if the lines about temperature name just one."""
    found = {
        statistic_within(title)
        for title in (cells.grid.sheet, *titles(cells), *constant_labels(cells))
        if names_temperature(title) and len(title) < 200
    }
    return min(found - {""}) if len(found - {""}) == 1 else ""


def hours_from_utc(cells: Cells) -> float | None:
    """Of the clock that the times are in; None if the sheet does not say."""
    columns = [column for role, column in cells.layout.keys.items() if role in ("date", "hour")]
    stamp = "".join(cells.labels("date")[0][:1]).lower() if cells.layout.has("date") else ""
    if match := re.search(r":\d\d(?:\.\d+)? ?(?:z|utc|gmt|([+-]\d\d):?\d*(?: utc)?)$", stamp):
        return float(match[1] or 0)
    if offset := _above(cells, lambda text: squashed(text) == "utcoffsetseconds"):
        return float(offset) / 3600
    is_named = any(re.search("utc|gmt|valid_time", cells.layout.headings[c].lower()) for c in columns)
    zones = [c for c in cells.layout.spare[:20] if cells.grid.row(cells.rows.index[0])[c].lower() in ("utc", "gmt")]
    return 0.0 if is_named or zones or cells.provider.in_utc else None


def longitudes(cells: Cells, regions: list[str], region: Array) -> dict[str, float]:
    columns = [c for c in cells.layout.spare[:100] if is_longitude(cells.layout.headings[c])]
    if columns and region.shape[1] == 1:
        places, firsts = np.unique(region, return_index=True)
        texts = cells.grid.texts(cells.grid.codes[cells.rows.index[firsts], columns[0]])
        pairs = zip(places.tolist(), texts, strict=True)
        return {regions[at]: float(number) for at, text in pairs if at >= 0 and (number := _number(text))}
    above = _above(cells, is_longitude) or cells.provider.longitude
    return dict.fromkeys(regions, float(above)) if above else {}


def _number(text: str) -> str:
    return text.replace(",", ".") if re.fullmatch(r"-?\d{1,5}([.,]\d+)?", text) else ""


def _above(cells: Cells, is_name: Callable[[str], bool]) -> str:
    """A number above the table, under its name or after it."""
    for at in range(max(cells.layout.header, 0)):
        own, below = [*cells.grid.row(at), ""], cells.grid.row(at + 1)
        for column, text in enumerate(own[:-1]):
            if is_name(text) and (number := _number(own[column + 1]) or _number(below[column])):
                return number
    return ""
