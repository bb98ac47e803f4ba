"""The rows that are read, how they are narrowed down, and what tells them apart."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError
from climort_engine.files.account import LEFT_OUT, ROWS, USED, Entry, Ledger
from climort_engine.files.grid import Grid, text_of
from climort_engine.files.layout.layout import Layout
from climort_engine.files.providers import Provider
from climort_engine.files.spelling.numbers import roughly
from climort_engine.files.spelling.words import sex_of


@dataclass(eq=False)
class Rows:
    index: Array
    """Places in the grid."""
    has_number: Array
    section_sex: Array
    """From a title between the rows, as a place in SEXES; -1 without one."""
    numbers: Array
    """Of all the grid's rows, as the file counts them."""
    ledger: Ledger

    def keep(self, wanted: Array, why_not: str) -> None:
        self.leave_out(self.index[~wanted], why_not)
        self.index, self.has_number, self.section_sex = (
            each[wanted] for each in (self.index, self.has_number, self.section_sex)
        )

    def leave_out(self, places: Array, why: str) -> None:
        if len(places):
            self.ledger.entries.append(Entry(ROWS, LEFT_OUT, why, len(places), self._spans(places)))

    def entry(self) -> Entry:
        return Entry(ROWS, USED, "figures", len(self.index), self._spans(self.index))

    def _spans(self, places: Array) -> str:
        spans = np.split(self.numbers[places], np.flatnonzero(np.diff(places) > 1)[:4] + 1)
        texts = [f"{span[0]}" + f"–{span[-1]}" * (len(span) > 1) for span in spans[:4]]
        return ", ".join(texts) + " …" * (len(spans) > 4)


def split_label(text: str, provider: Provider) -> tuple[str, str]:
    match = re.fullmatch(provider.label, text, re.DOTALL)
    return (match["name"].strip(), match.groupdict().get("alias") or "") if match else (text, "")


def pick(grid: Grid, layout: Layout, rows: Rows, column: int, value: str) -> None:
    wanted = grid.lookup(
        grid.codes[rows.index, column], lambda word: text_of(word).casefold() == value.casefold(), bool
    )
    if not wanted.any():
        raise InputError(f"{grid.place}: no row has “{value}” under {layout.column_name(column)}. Pick another value.")
    rows.keep(wanted, f"not “{value[:40]}” under {layout.column_name(column)}")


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
        rows.keep(
            grid.lookup(cells, lambda word: split_label(text_of(word), provider)[0] in wanted, bool), "of other regions"
        )
    elif "region" not in layout.constants:
        for column, each in list(layout.values.items()):
            if split_label(each.get("region", ""), provider)[0] not in wanted:
                del layout.values[column]
                layout.unread[column] = "of other regions"


def row_keys(grid: Grid, layout: Layout, rows: Rows, without: int | None = None) -> Array:
    """One number for each row, equal where the keys and the summed columns are."""
    columns = {column for role, column in layout.keys.items() if role != "alias"} | layout.summed
    return _numbered(grid, rows, columns - {without}, rows.section_sex.astype(np.int64))


def rough_sums(grid: Grid, layout: Layout, rows: Rows) -> Array:
    """Of each row's last few counts, for telling a total from its parts."""
    deaths = [c for c, each in layout.values.items() if each.get("variable") not in ("rate", "population")]
    counts = deaths or list(layout.values)
    return np.nansum(grid.lookup(grid.codes[rows.index[:, None], counts[-5:]], roughly, float), axis=1)


def part_numbers(grid: Grid, layout: Layout, rows: Rows) -> Array:
    """Tells apart the rows that are to be summed into one figure."""
    if layout.across == "death":
        return np.arange(len(rows.index))
    return _numbered(grid, rows, layout.summed, np.zeros(len(rows.index), np.int64))


def _numbered(grid: Grid, rows: Rows, columns: set[int], numbers: Array) -> Array:
    for column in sorted(columns):
        numbers = pd.factorize(numbers * len(grid.words) + grid.codes[rows.index, column])[0]
    return numbers


def keep_sex(grid: Grid, layout: Layout, provider: Provider, rows: Rows, wanted: str) -> None:
    """Rows for one sex are not needed where both are given together, and they are most of a large download."""
    if "sex" in layout.keys and layout.across != "death" and layout.keys["sex"] != layout.keys.get("age"):
        cells = grid.codes[rows.index, layout.keys["sex"]]
        sexes = grid.lookup(cells, lambda word: sex_of(split_label(text_of(word), provider)[0]), object)
        keys, chosen = row_keys(grid, layout, rows, layout.keys["sex"]), sexes == wanted
        why_not = "by sex, beside their total" if wanted == "both" else "of another sex"
        rows.keep(chosen | (sexes == "") | ~np.isin(keys, keys[chosen & rows.has_number]), why_not)
