"""From a grid and its layout to observations."""

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.messages import listed
from climort_engine.files import limits
from climort_engine.files.choices import TEMPERATURES, VARIABLES, Choices, Question
from climort_engine.files.grid import Grid, Word
from climort_engine.files.layout import labelled, people, stated
from climort_engine.files.layout.cells import Cells
from climort_engine.files.layout.layout import Layout
from climort_engine.files.layout.marks import apply_marks
from climort_engine.files.layout.periods import periods_of
from climort_engine.files.layout.population_day import population_day
from climort_engine.files.layout.rows import Rows, part_numbers
from climort_engine.files.layout.scale import deaths_factor, population_factor
from climort_engine.files.observations import Observations, are_never_zero
from climort_engine.files.providers import Provider
from climort_engine.files.reading import UNDATED
from climort_engine.files.spelling.climate_headings import climate_variable, qualified_temperature
from climort_engine.files.spelling.headings import unit_of
from climort_engine.files.spelling.numbers import UNREADABLE, decimal_evidence, is_missing, number_of

_NO_COUNT = (-9, -99, -999, -9999)


def melt(grid: Grid, layout: Layout, provider: Provider, rows: Rows, kind: str, choices: Choices) -> Observations:
    limits.require_within(grid.place, len(rows.index) * len(layout.values), limits.VALUES, "values")
    cells = Cells(grid, layout, provider, rows, kind)
    variables = [*VARIABLES[kind], "unstated"]
    variable, units, measure = _variables(cells, kind, variables)
    wanted = (*(TEMPERATURES if kind == "climate" else [kind]), "unstated")
    main = np.isin(variable, [variables.index(name) for name in wanted])
    _read_values(cells, kind, choices, main)
    if kind == "climate":
        labelled.require_air_temperature(cells, choices)
    else:
        stated.add_people_named(cells)
        labelled.require_counts(cells, kind, choices)
        is_population = variable == variables.index("population")
        if (factor := population_factor(cells, choices, is_population)) != 1:
            cells.values = np.where(is_population, (cells.values * factor).round(6), cells.values)
        if kind == "deaths" and (factor := deaths_factor(cells, main)) != 1:
            cells.values = np.where(main, (cells.values * factor).round(6), cells.values)
    cells.open_account(main, by_count=kind == "climate")
    apply_marks(cells, kind, choices, main)
    regions, region = people.regions_of(cells)
    ages, age = people.ages_of(cells, choices)
    sex = people.sexes_of(cells, ages, age)
    periods = periods_of(cells, kind, choices, region)
    if error := cells.refusal():
        raise error
    if kind == "deaths" and periods.step == "day":
        labelled.require_deaths_of_one_day(cells, choices)
    if cells.has_short_years and cells.kept.any():
        layout.remarks.append(f"years have two digits, and the first is read as {cells.flat(periods.years, int).min()}")
    if choices.years:
        years = periods.years
        outside = ((years < choices.years[0]) | (years > choices.years[1])) & (years != UNDATED)
        cells.set_aside(outside, "outside the chosen years")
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
    if kind != "climate":
        addends = np.cumsum([c in layout.added for c in cells.columns]) * [c in layout.added for c in cells.columns]
        parts = part_numbers(grid, layout, rows)[:, None]
        columns["part"] = (parts * (addends.max() + 1) + addends if layout.added else parts, np.int32)
    frame = pd.DataFrame({name: cells.flat(*column) for name, column in columns.items()}, copy=False)
    found = Observations(grid.place, frame, regions, variables, periods.step, ages, units, measure, provider=provider)
    found.notices += grid.notices
    found.lists_deaths = layout.across == "death"
    found.tells_sexes = layout.has("sex") or bool((rows.section_sex > 0).any())
    found.population_day = population_day(cells, kind)
    found.titled_statistic = stated.statistic_in_titles(cells) if kind == "climate" else ""
    if kind == "climate" and periods.minute.any():
        found.hours_from_utc, found.longitudes = stated.hours_from_utc(cells), stated.longitudes(cells, regions, region)
    for remark in dict.fromkeys(layout.remarks):
        found.remark(remark)
    found.detected = f"{provider.name}{'. ' * bool(provider.name)}{layout.summary(kind)}"
    found.ledger = layout.ledger
    found.ledger.entries += [*layout.column_entries(grid, rows.index, kind), rows.entry()]
    return found


def _variables(cells: Cells, kind: str, names: list[str]) -> tuple[Array, dict[str, str], str]:
    """Each value's variable, and the units and measure that the sheet states."""
    layout = cells.layout
    default = "unstated" if kind == "climate" else kind
    if "variable" in layout.keys:
        texts, places = cells.labels("variable")
        said = [climate_variable(text) for text in texts]
        if not any(each.get("measure") for each in said):
            said = [own or qualified_temperature(text) for own, text in zip(said, texts, strict=True)]
    else:
        texts, places = [layout.headings[c] for c in cells.columns], np.arange(len(cells.columns))[None]
        said = [{"variable": default} | each for each in layout.values.values() or [{}]]
    variable = np.array([names.index(each["variable"]) if each else -1 for each in said])[places]
    cells.kept &= variable >= 0
    if kind != "climate":
        return variable, {}, ""
    temperatures, in_titles = [default, *TEMPERATURES], stated.unit_in_titles(cells)
    units = dict.fromkeys(temperatures if in_titles and not cells.provider.unit else [], in_titles)
    units |= {
        each["variable"]: unit
        for text, each in zip(texts, said, strict=True)
        if each and (unit := unit_of(text)) and ("region" not in each or "°" in text)
    }
    for label, is_only in stated.unit_labels(cells):
        if (unit := unit_of(label)) and ("variable" not in layout.keys or is_only):
            units |= dict.fromkeys(temperatures, unit)
    measures = {each.get("measure", "") for each in said} - {""}
    return variable, units, min(measures, default="")


def _read_values(cells: Cells, kind: str, choices: Choices, main: Array) -> None:
    grid = cells.grid
    if cells.layout.across == "death":
        cells.values[:] = 1
        return
    words = [grid.words[code] for code in grid.present(cells.codes).tolist()]
    decimal = choices.decimal or _decimal_mark(cells, words, kind)
    cells.values = grid.lookup(cells.codes, lambda word: number_of(word, decimal), float)
    unreadable = cells.values == UNREADABLE
    cells.reject(unreadable & main, "", "Give a number, or leave the cell empty.")
    cells.values[unreadable] = np.nan
    if kind != "climate":
        signs = [str(word) for word in words if is_missing(word) and str(word)[:1] in ("-", "–", "—", "<")]
        signs += [f"{code:g}" for code in np.intersect1d(cells.values[cells.values < 0], _NO_COUNT)]
        cells.values[np.isin(cells.values, _NO_COUNT)] = np.nan
        cells.reject((cells.values < 0) & main, "", "A count cannot be negative. Correct it, or leave the cell empty.")
        if _drop_empty_zeros(cells, kind, choices, main):
            signs = [sign for sign in signs if len(sign) > 1]
        if signs:
            shown = listed([f"“{sign}”" for sign in signs], 4)
            cells.layout.remarks.append(f"cells that hold {shown} are read as missing and not as zero")


def _drop_empty_zeros(cells: Cells, kind: str, choices: Choices, main: Array) -> bool:
    """Where an empty cell or a dash stands for no deaths, it is treated as a row that is left out."""
    if kind != "deaths" or choices.absent == "missing":
        return False
    is_empty = cells.grid.lookup(cells.codes, lambda word: word in ("", "-", "–", "—"), bool) & main
    if not (is_empty.any() and are_never_zero(cells.values[~is_empty & main])):
        return False
    cells.kept &= ~is_empty
    cells.layout.remarks.append("it has no count of 0, so its empty cells and dashes count as rows that are left out")
    return True


def _decimal_mark(cells: Cells, words: list[Word], kind: str) -> str:
    proven, doubtful = decimal_evidence(words)
    if not doubtful:
        return proven or "point"
    if kind == "climate":
        return "comma" if "," in doubtful else "point"
    # Semicolons go with decimal commas, and commas with decimal points. The other mark then groups digits.
    usual = {";": "comma", ",": "point"}.get(cells.grid.separator)
    if usual != ("point" if "," in doubtful else "comma"):
        text = f"{cells.grid.place}: is the mark in numbers like {doubtful} for decimals or for thousands?"
        raise Question.from_menu(text, "decimal", about=cells.columns)
    cells.layout.remarks.append(f"{doubtful} is read as {number_of(doubtful, usual):.0f}")
    return usual
