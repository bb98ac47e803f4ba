"""Find a grid's header, and from it the layout."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from climort_engine.common.messages import InputError, listed
from climort_engine.files.choices import KEY_ROLES, TEMPERATURES, VARIABLES, Choices, NoTable
from climort_engine.files.grid import Grid
from climort_engine.files.layout import keys, values
from climort_engine.files.layout.layout import Layout, column_of
from climort_engine.files.providers import Provider, named_place
from climort_engine.files.reading import TEMPLATES
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.dates import stamp_of, week_of, year_of, year_within
from climort_engine.files.spelling.headings import role_of
from climort_engine.files.spelling.numbers import is_number
from climort_engine.files.spelling.words import sex_of, sex_within

_Tests = dict[str, Callable[[str], object]]
_ROWS_SEARCHED = 300
_ROWS_OF_GRACE = 12
_COLUMNS_SEARCHED = 80
_MOST_TRIED = 25
_STRONG_EVIDENCE = 3
_STACKED_ROWS = 3


def unpacked(grid: Grid) -> Grid:
    """Eurostat packs several keys into the first column, under a heading like `sex,age,geo\\time`."""
    for row in range(min(len(grid.codes), 20)):
        if re.fullmatch(r"\w+(,\w+)+\\\w+", heading := grid.row(row)[0]):
            return grid.with_first_column_split(",", heading.count(",") + 1)
    return grid


def find_layout(grid: Grid, kind: str, provider: Provider, choices: Choices) -> Layout:
    """The best attempt, which may be incomplete: see `require_complete`."""
    if choices.header_row is not None:
        header = int(np.searchsorted(grid.row_numbers, choices.header_row)) if choices.header_row else -1
        if header >= len(grid.codes):
            raise InputError(f"{grid.place} ends before row {choices.header_row}. Choose another header row.")
        return _layout_at(grid, header, kind, provider, choices)
    if provider.headings and any(map(is_number, grid.row(0))):
        return _layout_at(grid, -1, kind, provider, choices)
    best, best_rank = Layout(-1, 0, [""] * grid.codes.shape[1]), (False, False, -1)
    failure: InputError | None = None
    for header in _possible_headers(grid, kind):
        if best_rank >= (True, True, _STRONG_EVIDENCE) and header > best.header + _ROWS_OF_GRACE:
            break
        try:
            layout = _layout_at(grid, header, kind, provider, choices)
        except InputError as error:
            failure = failure or error
            continue
        rank = (not _lacks(layout, kind), not layout.doubtful, _evidence(layout))
        if rank > best_rank:
            best, best_rank = layout, rank
    if failure and not best_rank[0]:
        raise failure
    return best


def _possible_headers(grid: Grid, kind: str) -> Iterator[int]:
    """Rows that name a key or run through time, and rows of words with numbers right under them."""
    tried = 0
    for header in range(min(len(grid.codes), _ROWS_SEARCHED)):
        texts = {c: text for c, text in enumerate(grid.row(header)[:_COLUMNS_SEARCHED]) if text}
        words = [text for text in texts.values() if not is_number(text) and not stamp_of(text) and not week_of(text)]
        heads_numbers = len(words) == len(texts) and any(map(is_number, grid.row(header + 1)[:_COLUMNS_SEARCHED]))
        if len(texts) > 1 and (
            any(map(role_of, words)) or heads_numbers or len(values.times_across(texts, kind)[1]) > 1
        ):
            yield header
            if (tried := tried + 1) == _MOST_TRIED:
                return


def _evidence(layout: Layout) -> int:
    """How much of the layout rests on headings that were recognised."""
    named = sum(bool(each.keys() - {"region"}) for each in layout.values.values())
    return 2 * len(layout.keys.keys() - layout.guessed) + min(named, 4)


def _lacks(layout: Layout, kind: str) -> str:
    wanted = {
        "deaths": {"deaths"},
        "population": {"population", "rate"},
        "climate": {*VARIABLES["climate"], "unstated"},
    }[kind]
    if not any(each.get("variable", min(wanted)) in wanted for each in layout.values.values()):
        return "daily temperature" if kind == "climate" else kind
    if kind == "population" and layout.has("week") and not any("variable" in each for each in layout.values.values()):
        return kind
    if kind != "population" and not layout.has_time:
        return "dates" if kind == "climate" else "weeks or dates"
    return "" if _evidence(layout) or (layout.guessed and not any(map(is_number, layout.headings))) else "headings"


def require_complete(layout: Layout, grid: Grid, kind: str) -> None:
    lacking = _lacks(layout, kind)
    cure = f"The simplest header is “{TEMPLATES[kind]}”. Or say which row and columns to use (--header-row, --column)."
    if lacking == "headings" or (lacking and not _evidence(layout) and not layout.keys):
        raise NoTable(f"{grid.place}: no header row of a {kind} table was found. {cure}")
    if lacking:
        found = listed([f"“{text[:30]}”" for text in layout.headings if text])
        row = f", row {grid.row_numbers[layout.header]}" if layout.header >= 0 else ""
        raise NoTable(f"{grid.place}{row}: there is no column of {lacking} among {found or 'the columns'}. {cure}")


def _layout_at(grid: Grid, header: int, kind: str, provider: Provider, choices: Choices) -> Layout:
    width = grid.codes.shape[1]
    headings = grid.row(header) or [*provider.headings, *[""] * width][:width]
    layout = Layout(header, header + 1, [text.lstrip("# ") if c == 0 else text for c, text in enumerate(headings)])
    labelled_across = _merge_key_names(layout, grid)
    sample = keys.Sample(grid, layout.first)
    told = {column_of(reference, layout.headings, grid.place): role for reference, role in choices.columns}
    if unknown := set(told.values()) - {*KEY_ROLES, *VARIABLES[kind], "value", "ignore"}:
        raise InputError(
            f"A column of {kind} cannot be “{unknown.pop()}”. Use "
            f"{listed([*KEY_ROLES, *VARIABLES[kind], 'ignore'], 99, 'or')}."
        )
    layout.keys = {role: c for c, role in told.items() if role in KEY_ROLES}
    doubtful = keys.assign_by_heading(layout, grid, sample, kind, provider, set(told))
    told_values = {c: role for c, role in told.items() if role == "value" or role in VARIABLES[kind]}

    def free() -> dict[int, str]:
        return {
            c: layout.headings[c] for c in layout.spare if layout.headings[c] and (c not in told or c in told_values)
        }

    across = choices.across or labelled_across
    if across and across != "none":
        layout.across, layout.values = across, _told_across(free(), across, kind, sample)
    elif not across:
        found, columns = values.times_across(free(), kind)
        has_days = layout.keys.keys() & {"date", "week_end", "week_start"}
        if found and not has_days and found not in layout.keys and (found == "year" or "week" not in layout.keys):
            layout.across, layout.values = found, columns
    if not layout.values:
        layout.across, layout.values = values.named_values(layout, free(), kind, provider)
    _apply_told_values(layout, told_values, kind)
    _add_stacked_headings(layout, grid, kind)
    _add_constants(layout, grid, provider)
    keys.assign_by_content(layout, keys.Sample(grid, layout.first), kind, set(told))
    for role in doubtful.keys() & {"week", "date", "week_end", "week_start"}:
        if not layout.has_time and doubtful[role] in layout.spare and layout.across in ("none", "age"):
            layout.keys[role], layout.doubtful = doubtful[role], True
    timed = layout.has_time or (kind == "population" and layout.keys)
    if timed and not _has_main_values(layout, kind) and not (kind == "climate" and layout.values):
        layout.across, more = values.unnamed_values(layout, free(), sample, kind, grid.place)
        layout.values |= more
    return layout


def _has_main_values(layout: Layout, kind: str) -> bool:
    return _lacks(layout, kind) not in (kind, "daily temperature")


def _told_across(texts: dict[int, str], role: str, kind: str, sample: keys.Sample) -> values.Columns:
    if role == "region":
        return {
            c: values.region_heading(text, kind)
            for c, text in texts.items()
            if not sample.mostly(c, str.isalpha) and role_of(text) != role
        }
    if role == "date" and (found := values.times_across(texts, kind))[0] == role:
        return found[1]
    test: _Tests = {
        "week": lambda text: week_of(text, bare=True),
        "date": stamp_of,
        "year": year_within,
        "age": age_of,
        "sex": sex_of,
    }
    return {c: {role: text} for c, text in texts.items() if test[role](text)}


def _apply_told_values(layout: Layout, told: dict[int, str], kind: str) -> None:
    for column, variable in told.items():
        if layout.across == "none":
            main = kind if kind != "climate" else TEMPERATURES[0]
            replaced = {variable, "unstated" if variable == main else "", None if variable == main else ""}
            layout.values = {
                c: each for c, each in layout.values.items() if c in told or each.get("variable") not in replaced
            }
        layout.values[column] = layout.values.get(column, {}) | ({} if variable == "value" else {"variable": variable})


def _merge_key_names(layout: Layout, grid: Grid) -> str:
    """Key columns may be named in the row above or below. Returns the role, if any, that labels the headings."""
    own, below, above = layout.headings, grid.row(layout.header + 1), grid.row(layout.header - 1)
    filled = [c for c, text in enumerate(below) if text]
    lead = role_of(own[0])
    if layout.header < 0:
        return ""
    if (
        filled
        and all(role_of(below[c]) or not is_number(below[c]) for c in filled)
        and role_of(below[filled[0]])
        and any(own[filled[-1] + 1 :])
        and not any(stamp_of(below[c]) or week_of(below[c]) for c in filled)
        and lead != role_of(below[filled[0]])
    ):
        own[: filled[-1] + 1] = below[: filled[-1] + 1]
        layout.first += 1
        return lead if lead in ("region", "age", "sex") else ""
    if (
        above
        and grid.row_numbers[layout.header - 1] == grid.row_numbers[layout.header] - 1
        and sum(map(bool, above)) > 1
    ):
        for c, text in enumerate(above):
            if (
                role_of(text)
                and not role_of(own[c])
                and not any(map(str.isdigit, own[c]))
                and any(map(is_number, own[c:]))
            ):
                own[c] = text
    return ""


def _add_stacked_headings(layout: Layout, grid: Grid, kind: str) -> None:
    """Further rows of headings, such as the week's date under its number, or the year over its weeks."""
    if layout.across == "none" or not layout.values:
        return
    start = min(layout.values)
    below = {c: text for c, text in enumerate(grid.row(layout.first)) if text and c in layout.values}
    role, columns = values.times_across(below, kind)
    if role == "date" and kind != "population" and not any(map(is_number, below.values())):
        label = role_of(next(filter(None, grid.row(layout.first)), ""))
        for c, each in columns.items():
            layout.values[c] |= {label: each["date"]} if label in ("week_end", "week_start") else each
        layout.first += 1
    for row in range(layout.header - 1, max(layout.header - 1 - _STACKED_ROWS, -1), -1):
        texts = grid.row(row)
        role = _role_of_row(texts, start)
        if not role or grid.row_numbers[row] != grid.row_numbers[layout.header] - (layout.header - row):
            break
        if not layout.has(role) or role == "region":
            # A merged cell holds its text at its left end only.
            current = ""
            for c in range(start, len(texts)):
                current = texts[c] or current
                if c in layout.values:
                    layout.values[c].setdefault(
                        "alias" if role == "region" and role in layout.values[c] else role, current
                    )


def _role_of_row(texts: list[str], start: int) -> str:
    cells = [text for text in texts[start:] if text]
    if cells and (label := role_of(texts[0])) in ("region", "age", "sex") and len(set(texts[:start]) - {""}) == 1:
        return label
    tests: _Tests = {
        "year": year_of,
        "week": week_of,
        "sex": sex_of,
        "age": lambda text: not is_number(text) and age_of(text),
    }
    return next((role for role, test in tests.items() if cells and all(map(test, cells))), "")


def _add_constants(layout: Layout, grid: Grid, provider: Provider) -> None:
    """Lines above the table such as "Sex | Males", and what the sheet's name says."""
    stated = {
        "sex": sex_within(grid.sheet),
        "year": grid.sheet if year_of(grid.sheet) else "",
        "region": named_place(grid, provider),
    }
    tests: _Tests = {"region": bool, "age": age_of, "sex": sex_of, "year": year_of, "date": year_of}
    for row in range(max(layout.header - 30, 0), layout.header):
        with suppress(ValueError, KeyError):
            label, text = filter(None, grid.row(row))
            if tests[role := role_of(label.rstrip(":"))](text):
                stated["year" if role == "date" else role] = text
    layout.constants = {role: text for role, text in stated.items() if text and not layout.has(role)}
