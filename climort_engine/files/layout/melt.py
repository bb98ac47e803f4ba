"""From a grid and its layout to observations."""

import numpy as np
import pandas as pd

from climort_engine.common.ages import ALL_AGES, AgeGroup
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, listed
from climort_engine.files import limits
from climort_engine.files.choices import TEMPERATURES, VARIABLES, Choices, Question
from climort_engine.files.grid import Grid, Word
from climort_engine.files.layout.cells import Cells
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.periods import periods_of
from climort_engine.files.layout.population_day import population_day
from climort_engine.files.layout.rows import Rows
from climort_engine.files.observations import SEXES, Observations
from climort_engine.files.providers import Provider
from climort_engine.files.reading import UNDATED, UNNAMED
from climort_engine.files.spelling import headings
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.dates import year_of
from climort_engine.files.spelling.numbers import UNREADABLE, decimal_evidence, is_missing, number_of
from climort_engine.files.spelling.words import is_total, plain, sex_of, squashed

_UNIT_HEADINGS = ("unit", "units", "uom", "unitofmeasure", "scalarfactor")


def melt(grid: Grid, layout: Layout, provider: Provider, rows: Rows, kind: str, choices: Choices) -> Observations:
    limits.require_within(grid.place, len(rows.index) * len(layout.values), limits.VALUES, "values")
    cells = Cells(grid, layout, provider, rows)
    variables = [*VARIABLES[kind], "unstated"]
    variable, units, measure = _variables(cells, kind, variables)
    main = np.isin(
        variable, [variables.index(name) for name in (*(TEMPERATURES if kind == "climate" else [kind]), "unstated")]
    )
    _read_values(cells, kind, choices, main)
    regions, region = _regions(cells)
    ages, age = _ages(cells)
    sex = _sexes(cells)
    periods = periods_of(cells, kind, choices, region)
    if error := cells.refusal():
        raise error
    if choices.years:
        years = periods.years
        cells.set_aside(((years < choices.years[0]) | (years > choices.years[1])) & (years != UNDATED))
    columns = {
        "region": (region, np.int32),
        "age": (age, np.int16),
        "sex": (sex, np.int8),
        "variable": (variable, np.int8),
        "period": (periods.period, np.int32),
        "minute": (periods.minute, np.int16),
        "value": (cells.values, float),
        "row": (grid.row_numbers[rows.index, None], np.int32),
    }
    frame = pd.DataFrame({name: cells.flat(*column) for name, column in columns.items()}, copy=False)
    found = Observations(grid.place, frame, regions, variables, periods.step, ages, units, measure, provider=provider)
    found.notices += grid.notices
    dated_across = layout.across == "year" and not all(map(year_of, cells.labels("year")[0]))
    found.within_years = layout.has_time or layout.has("month") or dated_across
    found.population_day = population_day(cells, kind)
    for remark in dict.fromkeys(layout.remarks):
        found.remark(remark)
    found.detected = f"{provider.name}{'. ' * bool(provider.name)}{layout.summary(kind)}"
    return found


def _variables(cells: Cells, kind: str, names: list[str]) -> tuple[Array, dict[str, str], str]:
    """Each value's variable, and the units and measure that the headings state."""
    layout = cells.layout
    default = "unstated" if kind == "climate" else kind
    if "variable" in layout.keys:
        texts, places = cells.labels("variable")
        said = [headings.climate_variable(text) for text in texts]
    else:
        texts, places = [layout.headings[c] for c in cells.columns], np.arange(len(cells.columns))[None]
        said = [{"variable": default} | each for each in layout.values.values()]
    variable = np.array([names.index(each["variable"]) if each else -1 for each in said])[places]
    cells.set_aside(variable < 0)
    units = {
        each["variable"]: unit
        for text, each in zip(texts, said, strict=True)
        if each and "region" not in each and (unit := headings.unit_of(text))
    }
    for column in layout.spare[:100]:
        if squashed(layout.headings[column]) in _UNIT_HEADINGS:
            counts = pd.Series(cells.grid.codes[cells.rows.index, column]).value_counts()
            label = cells.grid.texts(counts.index.to_numpy()[:1])[0]
            if kind != "climate" and plain(label).startswith(("pc", "percent", "rate", "rt", "per ", "%")):
                raise InputError(
                    f"{cells.grid.place} holds figures in “{label}”, and counts are needed. "
                    f"Download the numbers of {kind}."
                )
            if unit := headings.unit_of(label):
                units |= dict.fromkeys(
                    [default, *TEMPERATURES] if "variable" not in layout.keys or len(counts) == 1 else [], unit
                )
    measures = {each.get("measure", "") for each in said} - {""}
    return variable, units, min(measures, default="")


def _read_values(cells: Cells, kind: str, choices: Choices, main: Array) -> None:
    grid = cells.grid
    words = [grid.words[code] for code in grid.present(cells.codes).tolist()]
    decimal = choices.decimal or _decimal_mark(cells, words, kind)
    cells.values = grid.lookup(cells.codes, lambda word: number_of(word, decimal), float)
    unreadable = cells.values == UNREADABLE
    cells.reject(unreadable & main, "", "Give a number, or leave the cell empty.")
    cells.values[unreadable] = np.nan
    if kind != "climate":
        cells.reject((cells.values < 0) & main, "", "A count cannot be negative. Correct it, or leave the cell empty.")
        if signs := [f"“{word}”" for word in words if is_missing(word) and str(word)[:1] in ("-", "–", "—", "<")]:
            cells.layout.remarks.append(f"cells that hold {listed(signs, 4)} are read as missing and not as zero")


def _decimal_mark(cells: Cells, words: list[Word], kind: str) -> str:
    proven, doubtful = decimal_evidence(words)
    if not doubtful:
        return proven or "point"
    if kind == "climate":
        return "comma" if "," in doubtful else "point"
    # Semicolons go with decimal commas, and commas with decimal points. The other mark then groups digits.
    usual = {";": "comma", ",": "point"}.get(cells.grid.separator)
    if usual != ("point" if "," in doubtful else "comma"):
        raise Question.from_menu(
            f"{cells.grid.place}: the mark in numbers like {doubtful} could be for decimals or for thousands.",
            "decimal",
        )
    cells.layout.remarks.append(f"{doubtful} is read as {number_of(doubtful, usual):.0f}")
    return usual


def _regions(cells: Cells) -> tuple[list[str], Array]:
    if not cells.layout.has("region"):
        return [UNNAMED], np.zeros((1, 1), int)
    texts, places = cells.labels("region")
    counts = np.bincount(places.ravel(), minlength=len(texts))
    spelling: dict[str, str] = {}
    for at in np.argsort(-counts, kind="stable"):
        spelling.setdefault(" ".join(texts[at].casefold().split()), texts[at])
    same = {text: spelling[" ".join(text.casefold().split())] for text in texts}
    if merged := [f"“{text}” as “{name}”" for text, name in same.items() if text != name]:
        cells.layout.remarks.append(f"names that differ only in case or spacing are one region ({listed(merged, 3)})")
    names = sorted(set(same.values()) - {""})
    if len(names) > 1 and cells.set_aside(cells.parsed("region", lambda text: len(text) > 3 and is_total(text)) == 1):
        cells.layout.remarks.append("the total over regions is left out")
    if not names:
        return [UNNAMED], np.zeros((1, 1), int)
    place = {name: at for at, name in enumerate(names)}
    region = cells.parsed("region", lambda text: place.get(same[text]))
    cells.reject(region < 0, "region", "Give the region's name.")
    return names, region


def _ages(cells: Cells) -> tuple[list[AgeGroup], Array]:
    if not cells.layout.has("age"):
        return [ALL_AGES], np.zeros((1, 1), int)
    groups = sorted({group for text in cells.labels("age")[0] if (group := age_of(text))})
    place: dict[AgeGroup | None, int] = {group: at for at, group in enumerate(groups)}
    age = cells.parsed("age", lambda text: place.get(age_of(text)))
    cells.reject(
        age < 0,
        "age",
        "Give an age group like 20-64 or 85+. If a spreadsheet made it a date, format the column as text.",
    )
    return groups, age


def _sexes(cells: Cells) -> Array:
    if not cells.layout.has("sex"):
        return cells.rows.section_sex.clip(0)[:, None]
    unstated = "both" if "sex" not in cells.layout.keys else ""
    sex = cells.parsed(
        "sex", lambda text: SEXES.index(found) if (found := sex_of(text) if text else unstated) else None
    )
    cells.reject(sex < 0, "sex", "Give male, female or total, since numeric codes differ between publishers.")
    return sex
