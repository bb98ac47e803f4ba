"""Choose the rows to read: not notes, not other blocks, and each figure once."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array, count_distinct
from climort_engine.common.messages import InputError, counted, listed
from climort_engine.files.choices import Choices, NoTable, Question
from climort_engine.files.grid import BLANK, Grid, text_of
from climort_engine.files.layout.layout import TIME_ROLES, Layout, column_of
from climort_engine.files.observations import MOST_PROBLEMS, SEXES, refusal
from climort_engine.files.providers import Provider
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.headings import role_of
from climort_engine.files.spelling.numbers import is_missing, is_number
from climort_engine.files.spelling.words import is_total, sex_of, sex_within, squashed, unbracketed, word_set

_WHOLE = word_set(
    "allcauses allcause totalallcauses nr number numberofdeaths deaths count persons population unweighted ar ary"
)
_NO_PLACE = re.compile(
    r"cause|icd|type|indicator|measure|unit|scenario|model|member|source|status|characteristic|race|ethnic|version|flag"
)
_MOST_ANSWERS = 200


@dataclass(eq=False)
class Rows:
    index: Array
    """Places in the grid."""
    has_number: Array
    section_sex: Array
    """From a title between the rows, as a place in SEXES; -1 without one."""

    def keep(self, wanted: Array) -> None:
        self.index, self.has_number, self.section_sex = (
            each[wanted] for each in (self.index, self.has_number, self.section_sex)
        )


def split_label(text: str, provider: Provider) -> tuple[str, str]:
    match = re.fullmatch(provider.label, text, re.DOTALL)
    return (match["name"].strip(), match.groupdict().get("alias") or "") if match else (text, "")


def data_rows(grid: Grid, layout: Layout, provider: Provider, choices: Choices) -> Rows:
    stop = int(np.searchsorted(grid.row_numbers, choices.last_row or np.inf, side="right"))
    index = np.arange(layout.first, max(stop, layout.first))
    numeric = np.array([is_number(word) for word in grid.words])
    columns = list(layout.values)
    blocks = np.array_split(index, 1 + len(index) * len(columns) // 4_000_000)
    rows = Rows(
        index,
        np.concatenate([numeric[grid.codes[block][:, columns]].any(axis=1) for block in blocks]),
        np.full(len(index), -1),
    )
    _mark_sections(grid, layout, rows)
    _drop_notes(grid, layout, rows)
    if not rows.has_number.any():
        raise NoTable(f"{grid.place} has a header but no numbers under it. Add the data, or choose another header row.")
    _require_within_header(grid, layout, rows)
    for reference, value in choices.picks:
        _pick(grid, layout, rows, column_of(reference, layout.headings, grid.place), value)
    if "age" in layout.guessed:
        is_age = grid.lookup(grid.codes[rows.index, layout.keys["age"]], lambda word: bool(age_of(text_of(word))), bool)
        if len(others := grid.row_numbers[rows.index[~is_age & rows.has_number]]):
            layout.remarks.append(f"rows that are not by age are passed over ({listed(others)})")
        rows.keep(is_age)
    return rows


def _mark_sections(grid: Grid, layout: Layout, rows: Rows) -> None:
    if layout.has("sex"):
        return
    titles = np.flatnonzero(~rows.has_number)
    for at in titles[np.count_nonzero(grid.codes[rows.index[titles]], axis=1) == 1][:1000]:
        title = "".join(grid.row(rows.index[at]))
        if len(title) < 120 and (sex := sex_within(title)):
            rows.section_sex[at:] = SEXES.index(sex)


def _drop_notes(grid: Grid, layout: Layout, rows: Rows) -> None:
    timed = [layout.keys[role] for role in (*TIME_ROLES, "year") if role in layout.keys]
    if layout.header >= 0:
        header = np.flatnonzero(grid.codes[layout.header])[:6]
        rows.keep((grid.codes[rows.index[:, None], header] != grid.codes[layout.header, header]).any(axis=1))
    if timed:
        cells = np.where(rows.has_number, BLANK, grid.codes[rows.index, timed[0]])
        new_table = grid.lookup(cells, lambda word: bool(role_of(text_of(word))), bool) & ~rows.has_number
        if new_table.any() and rows.has_number[: new_table.argmax()].any():
            if rows.has_number[new_table.argmax() :].any():
                layout.remarks.append(
                    f"another table starts in row {grid.row_numbers[rows.index[new_table.argmax()]]}, and is not read"
                )
            rows.keep(np.arange(len(cells)) < new_table.argmax())
    if timed and len(rows.index) and is_total(text_of(grid.words[grid.codes[rows.index[-1], timed[0]]])):
        rows.keep(rows.index != rows.index[-1])
    empty = np.flatnonzero(~rows.has_number)
    is_note = np.zeros(len(rows.index), bool)
    if timed:
        has_digit = grid.lookup(
            grid.codes[rows.index[empty], timed[0]],
            lambda word: bool(re.match(r"\W*\w{0,9}\W*\d", text_of(word))),
            bool,
        )
        is_note[empty] = ~has_digit | (
            np.count_nonzero(grid.codes[rows.index[empty]], axis=1)
            < min(len(layout.keys) - ("alias" in layout.keys), 3)
        )
    else:
        missing = np.array([is_missing(word) for word in grid.words])
        below = empty > np.flatnonzero(rows.has_number).max(initial=-1)
        is_note[empty] = [
            late or missing[grid.codes[at, list(layout.values)]].all()
            for at, late in zip(rows.index[empty], below, strict=True)
        ]
    rows.keep(~is_note)


def _require_within_header(grid: Grid, layout: Layout, rows: Rows) -> None:
    """A number written 1,234 without quotation marks shifts every cell after it."""
    if not grid.separator or layout.header < 0:
        return
    width = max(c for c, text in enumerate(layout.headings) if text) + 1
    beyond = rows.index[rows.has_number & (np.count_nonzero(grid.codes[:, width:], axis=1) > 0)[rows.index]]
    if len(beyond):
        cure = (
            "Put quotation marks round cells that hold the separator."
            if grid.separator != " "
            else "Save the file as CSV."
        )
        text = f"it has more cells than the header's {width}. {cure}"
        raise refusal(grid.place, [(int(grid.row_numbers[at]), text) for at in beyond[:MOST_PROBLEMS]], len(beyond))


def _pick(grid: Grid, layout: Layout, rows: Rows, column: int, value: str) -> None:
    wanted = grid.lookup(
        grid.codes[rows.index, column], lambda word: text_of(word).casefold() == value.casefold(), bool
    )
    if not wanted.any():
        raise InputError(f"{grid.place}: no row has “{value}” under {layout.column_name(column)}. Pick another value.")
    rows.keep(wanted)


def with_merged_cells_filled(grid: Grid, layout: Layout, rows: Rows) -> Grid:
    """A label written once at the top of its block, as merged cells and pivot tables give it, stands for the block."""
    for role in sorted(layout.keys.keys() & {"region", "alias", "age", "sex", "year", "week"}):
        cells = grid.codes[rows.index, layout.keys[role]]
        labelled = cells != BLANK
        if labelled[0] and (~labelled).sum() >= labelled.sum() and not (labelled[1:] & (cells[1:] == cells[:-1])).any():
            grid = replace(grid, codes=grid.codes.copy())
            grid.codes[rows.index, layout.keys[role]] = cells[np.maximum.accumulate(np.arange(len(cells)) * labelled)]
            layout.remarks.append(
                f"empty cells under {layout.column_name(layout.keys[role])} repeat the label above them"
            )
    return grid


def region_names(grid: Grid, layout: Layout, provider: Provider, rows: Rows) -> dict[str, str]:
    """Each region that has a number, with its other name if it has one."""
    if "region" in layout.keys:
        columns = [layout.keys["region"], layout.keys.get("alias", layout.keys["region"])]
        pairs = pd.DataFrame(grid.codes[rows.index[rows.has_number][:, None], columns]).drop_duplicates().to_numpy()
        labels = [tuple(grid.texts(pair)) for pair in pairs]
    else:
        labels = [
            (each["region"], each.get("alias", ""))
            for each in [*layout.values.values(), layout.constants]
            if "region" in each
        ]
    names = {}
    for text, other in labels:
        name, alias = split_label(text, provider)
        names[name] = alias or (other if other != text else "")
    return {name: alias for name, alias in names.items() if name}


def keep_regions(grid: Grid, layout: Layout, provider: Provider, rows: Rows, wanted: set[str]) -> None:
    if "region" in layout.keys:
        cells = grid.codes[rows.index, layout.keys["region"]]
        rows.keep(grid.lookup(cells, lambda word: split_label(text_of(word), provider)[0] in wanted, bool))
    elif layout.across == "region":
        layout.values = {
            c: each for c, each in layout.values.items() if split_label(each.get("region", ""), provider)[0] in wanted
        }


def _row_keys(grid: Grid, layout: Layout, rows: Rows, without: str = "") -> Array:
    keys = np.zeros(len(rows.index), np.int64) if without else rows.section_sex.astype(np.int64)
    for role, column in layout.keys.items():
        if role not in (without, "alias"):
            keys = pd.factorize(keys * len(grid.words) + grid.codes[rows.index, column])[0]
    return keys


def keep_sex(grid: Grid, layout: Layout, provider: Provider, rows: Rows, wanted: str) -> None:
    """Rows for one sex are not needed where both are given together, and they are most of a large download."""
    if "sex" in layout.keys:
        cells = grid.codes[rows.index, layout.keys["sex"]]
        sexes = grid.lookup(cells, lambda word: sex_of(split_label(text_of(word), provider)[0]), object)
        keys, chosen = _row_keys(grid, layout, rows, "sex"), sexes == wanted
        rows.keep(chosen | (sexes == "") | ~np.isin(keys, keys[chosen & rows.has_number]))


def separate_repeats(grid: Grid, layout: Layout, rows: Rows) -> None:
    """Where an unread column is all that tells rows apart, it is a choice to make, or else the region."""
    while (distinct := count_distinct(keys := _row_keys(grid, layout, rows))) * 1.1 < len(keys):
        splitting = {}
        for column in layout.spare[:100]:
            cells = grid.codes[rows.index, column]
            texts = grid.texts(grid.present(cells))
            separates = count_distinct(keys * len(grid.words) + cells) >= 1.1 * distinct
            if separates and len(texts) <= len(keys) / 2 + 1 and not all(is_number(text) or not text for text in texts):
                splitting[column] = texts
        if not splitting:
            return
        column = min(splitting, key=lambda c: len(splitting[c]))
        texts, name = splitting[column], layout.column_name(column)
        whole = [text for text in texts if is_total(text) or squashed(unbracketed(text.split(":")[0])) in _WHOLE]
        if len(whole) == 1:
            _pick(grid, layout, rows, column, whole[0])
            layout.remarks.append(f"of {counted(len(texts), 'value')} under {name}, only “{whole[0]}” is read")
        elif not layout.has("region") and not _NO_PLACE.search(layout.headings[column].lower()):
            layout.keys["region"] = column
            layout.remarks.append(f"{name} is taken as the region")
        else:
            text = f"{grid.place} has several figures for the same place and time, one for each value under {name}."
            answers = {each: each for each in texts[:_MOST_ANSWERS]}
            raise Question(text, "picks", answers, column=layout.headings[column] or f"#{column + 1}")
