"""Read a life table: qx or lx by single age, perhaps by sex and by year."""

import re

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, Notice, listed
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.text import plain, squashed
from climort_engine.files.book import Sheet, sheets_of
from climort_engine.files.reading import UNDATED, Reading
from climort_engine.files.source import Source
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.dates import year_of
from climort_engine.files.spelling.headings import role_of
from climort_engine.files.spelling.lexicon import in_words
from climort_engine.files.spelling.numbers import as_whole
from climort_engine.files.spelling.words import sex_of, sex_within

_OLDEST = 150


def _meaning(heading: str) -> dict[str, str]:
    """What a heading such as "qx", "lx male", "Females" or "2030" says."""
    if (role := role_of(heading) or "age" * (squashed(heading) in ("x", "agex"))) in ("age", "sex", "year"):
        return {"role": role}
    words = re.findall(r"[^\W\d_]+|\d{4}", in_words(heading).replace("q(x)", "qx").replace("l(x)", "lx"))
    is_probability = bool({*words} & {"qx", "qy", "q"}) or bool(
        re.search("probab|sterbewahr|sterftekans", plain(heading))
    )
    # The Human Mortality Database has both lx and Lx.
    is_survivors = bool({*words} & {"lx", "ly", "survivors"}) and heading.strip() != "Lx"
    said = {"role": "qx"} if is_probability else {"role": "lx"} if is_survivors else {}
    sexes = [sex for word in words if (sex := sex_of(word)) in ("male", "female")]
    said |= {"sex": sexes[0]} if sexes else {"sex": "both"} if "unisex" in words else {}
    said |= {"year": years[0]} if (years := list(filter(year_of, words))) else {}
    is_bare = all(year_of(word) or sex_of(word) or word == "unisex" for word in words)
    return {"role": "qx"} | said if "role" in said or (said and is_bare) else {}


def _roles(row: list[str]) -> set[str]:
    return {_meaning(text).get("role", "").replace("lx", "qx") for text in row}


def read_life_table(source: Source, progress: Progress = SILENT) -> Reading:
    sheets = sheets_of(source, _roles, "age,qx", progress)
    table = pd.concat([part for sheet in sheets for part in _parts(sheet)], ignore_index=True)
    if len(again := table[table.duplicated(["sex", "year", "age"])]):
        first = again.iloc[0]
        raise InputError(
            f"{first['place']}, row {first['row']}: age {first['age']} comes twice. Keep one table, or add a column "
            "of sexes or years that tells them apart."
        )
    table = table.drop(columns=["place", "row"]).sort_values(["sex", "year", "age"], ignore_index=True)
    at_70 = table.loc[table["age"] == 70, "qx"]
    text = f"{source.name}: qx at age 70 is {at_70.median():.2g}, where 0.01 to 0.05 is usual. Check its unit."
    notices = (Notice(text, True),) * bool(len(at_70) and not 0.001 < at_70.median() < 0.3)
    years = table["year"][table["year"] != UNDATED]
    detected = (
        f"Ages {table['age'].min()} to {table['age'].max()}, "
        f"{listed(table['sex'].unique()).replace('both', 'both sexes')}"
    )
    detected += f", {' to '.join(map(str, dict.fromkeys([years.min(), years.max()])))}." if len(years) else "."
    return Reading("life_table", source.name, table, notices, dict(source.checksums), detected=detected)


def _parts(sheet: Sheet) -> list[pd.DataFrame]:
    meanings = dict(enumerate(map(_meaning, sheet.headings)))
    columns = {
        role: [c for c, each in meanings.items() if each.get("role") == role]
        for role in ("age", "sex", "year", "qx", "lx")
    }
    if not columns["qx"] and len(columns["lx"]) > 1:
        columns["lx"] = [c for c in columns["lx"] if sheet.headings[c] != "LX" or sheet.headings.index("LX") == c]
    parts = []
    for column in columns["qx"] or columns["lx"]:
        ages = _ages(sheet, max([c for c in columns["age"] if c < column] or columns["age"][:1]))
        frame = pd.DataFrame({"place": sheet.grid.place, "row": sheet.numbers, "age": ages})
        frame["sex"] = meanings[column].get("sex") or _sexes(sheet, columns["sex"], column)
        frame["year"] = int(meanings[column].get("year", 0)) or _years(sheet, columns["year"])
        frame["qx"] = figures = sheet.figures(column)
        sheet.reject(np.isinf(figures) | (figures < 0), column, "Give a number that is not negative.")
        if columns["qx"]:
            _require_probabilities(sheet, column, figures)
        for _, rows in frame.groupby(["sex", "year"]):
            rows = _unbroken(sheet, rows.sort_values("age", kind="stable"))
            parts.append(rows if columns["qx"] else _from_survivors(sheet, rows))
    return parts


def _ages(sheet: Sheet, column: int) -> Array:
    def single(text: str) -> int:
        group = age_of(as_whole(text))
        whole = int(text) if text.isdecimal() and len(text) < 4 else -1
        return group.first if group and (group.first == group.last or group.last > _OLDEST > group.first > 0) else whole

    ages = sheet.parsed(column, single, int)
    sheet.reject(
        (ages < 0) | (ages > _OLDEST), column, "Give single years of age; a table by age groups is not enough."
    )
    return ages


def _sexes(sheet: Sheet, columns: list[int], column: int) -> Array | str:
    if columns:
        sexes = sheet.parsed(columns[0], lambda text: "both" if plain(text) == "unisex" else sex_of(text))
        sheet.reject(~np.isin(sexes, ["male", "female", "both"]), columns[0], "Give male, female or both.")
        return sexes
    above = [sheet.grid.row(row) for row in range(sheet.header)][::-1]
    # Tables side by side have their sex above their left edge.
    over = [
        text
        for row in above[:2]
        for text in row[: column + 1][::-1]
        if len(text) > 2 and sex_of(text) in ("male", "female")
    ]
    titles = [*over[:1], *(" ".join(row) for row in above), sheet.grid.sheet, sheet.grid.name]
    by_file = {"fltper": "female", "mltper": "male"}.get(sheet.grid.name[:6], "both")
    return next(filter(None, map(sex_within, titles)), by_file)


def _years(sheet: Sheet, columns: list[int]) -> Array | int:
    if not columns:
        return year_of(sheet.grid.sheet) or UNDATED
    years = sheet.parsed(columns[0], lambda text: year_of(text) or -1, int)
    sheet.reject(years < 0, columns[0], "Give a year like 2025.")
    return years


def _require_probabilities(sheet: Sheet, column: int, figures: Array) -> None:
    is_scaled = re.search(r"‰|%|mille|1[ ,.]?000|per ?cent", sheet.headings[column]) or np.mean(figures > 1) > 0.1
    if is_scaled:
        divisor = "100,000" if np.nanmax(figures) > 1000 else "100" if "%" in sheet.headings[column] else "1,000"
        per = {"100": "in per cent", "1,000": "per mille", "100,000": "per 100,000"}[divisor]
        cure = f"A probability is at most 1, and these look to be {per}. Divide them by {divisor}, and head them qx."
        sheet.reject(figures > 1 if (figures > 1).any() else figures >= 0, column, cure)
    sheet.reject(figures > 1, column, "A probability is at most 1. Correct it.")


def _unbroken(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    """Empty cells may only come before a table starts or after it ends."""
    known = rows.dropna(subset="qx")
    if len(gaps := np.flatnonzero(np.diff(known["age"]) > 1)):
        before, after = known["age"].iloc[gaps[0] : gaps[0] + 2]
        empty = rows[(rows["age"] > before) & (rows["age"] < after)]
        row = empty["row"].iloc[0] if len(empty) else known["row"].iloc[gaps[0] + 1]
        ages = f"age {before + 1} is" if after - before == 2 else f"ages {before + 1} to {after - 1} are"
        raise InputError(f"{sheet.grid.place}, row {row}: {ages} missing. Give a figure for every single year of age.")
    if len(known) < 2:
        raise InputError(f"{sheet.grid.place}, row {rows['row'].iloc[0]}: this table has under two ages. Add the rest.")
    return known


def _from_survivors(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    alive = rows["qx"].to_numpy()
    if len(rises := np.flatnonzero((np.diff(alive) > 0) & (np.diff(rows["age"]) > 0))):
        row = rows["row"].iloc[rises[0] + 1]
        raise InputError(f"{sheet.grid.place}, row {row}: lx rises with age, which survivors cannot. Correct it.")
    return rows[alive > 0].assign(qx=1 - np.append(alive[1:], 0)[alive > 0] / alive[alive > 0])
