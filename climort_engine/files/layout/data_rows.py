"""Find the rows of figures: not notes, not other tables, and only those that were picked."""

import re

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, counted, listed
from climort_engine.files.account import HEADINGS
from climort_engine.files.choices import EVERY, Choices, NoTable
from climort_engine.files.grid import BLANK, Grid, text_of
from climort_engine.files.layout.layout import BLOCK, TIME_ROLES, Layout, column_of
from climort_engine.files.layout.rows import Rows, pick
from climort_engine.files.layout.sample import frequency_of
from climort_engine.files.observations import MOST_PROBLEMS, SEXES, refusal
from climort_engine.files.providers import Provider
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.dates import day_and_month_of, stamp_of, week_of, year_within
from climort_engine.files.spelling.headings import is_other_figure, role_of
from climort_engine.files.spelling.lexicon import WORDS, words_of
from climort_engine.files.spelling.numbers import is_missing, is_number
from climort_engine.files.spelling.words import is_total, sex_within

_NO_NUMBERS = "titles, notes and rows without figures"


def data_rows(grid: Grid, layout: Layout, provider: Provider, choices: Choices) -> Rows:
    stop = int(np.searchsorted(grid.row_numbers, choices.last_row or np.inf, side="right"))
    index = np.arange(layout.first, max(stop, layout.first))
    rows = Rows(index, _with_numbers(grid, layout, index), np.full(len(index), -1), grid.row_numbers, layout.ledger)
    rows.leave_out(np.arange(min(layout.first, len(grid.codes))), HEADINGS)
    rows.leave_out(np.arange(max(stop, layout.first), len(grid.codes)), "after the chosen last row")
    _mark_sections(grid, layout, rows)
    _drop_notes(grid, layout, rows)
    if not rows.has_number.any():
        raise NoTable(f"{grid.place} has a header but no numbers under it. Add the data, or choose another header row.")
    _require_within_header(grid, layout, rows)
    for reference, value in choices.picks:
        if value != EVERY and not (reference in (layout.parts_are, BLOCK) and reference not in layout.headings):
            pick(grid, layout, rows, column_of(reference, layout.headings, grid.place), value)
    _keep_short_periods(grid, layout, rows)
    _drop_subtotals(grid, layout, rows)
    _keep_ages(grid, layout, rows)
    return rows


def _keep_ages(grid: Grid, layout: Layout, rows: Rows) -> None:
    """A column with no heading that holds age groups may hold other labels too."""
    if "age" in layout.guessed:
        is_age = grid.lookup(grid.codes[rows.index, layout.keys["age"]], lambda word: _may_be_age(text_of(word)), bool)
        if len(others := grid.row_numbers[rows.index[~is_age & rows.has_number]]):
            layout.remarks.append(f"rows that are not by age are passed over ({listed(others)})")
        rows.keep(is_age, "not by age")
        if not rows.has_number.any():
            raise NoTable(f"{grid.place} has no figures by age in the chosen rows. Choose another header row.")


def _may_be_age(label: str) -> bool:
    """An age that is spelt in an unknown way must be reported, and not passed over."""
    words = words_of(label)
    is_worded_so = len(words) < 5 and not WORDS["age"]["years"].isdisjoint(words) and not is_other_figure(label)
    return bool(age_of(label) or (is_worded_so and re.search(r"(?<!\d)\d{1,3}(?!\d)", label)))


def _with_numbers(grid: Grid, layout: Layout, index: Array) -> Array:
    if not layout.values:
        dated = next(layout.keys[role] for role in TIME_ROLES if role in layout.keys)
        cells = grid.codes[index, dated]
        return grid.lookup(cells, lambda word: bool(re.match(r"\W*\w{0,9}\W*\d", text_of(word))), bool)
    numeric, columns = np.array([is_number(word) for word in grid.words]), list(layout.values)
    blocks = np.array_split(index, 1 + len(index) * len(columns) // 4_000_000)
    return np.concatenate([numeric[grid.codes[block][:, columns]].any(axis=1) for block in blocks])


def _keep_short_periods(grid: Grid, layout: Layout, rows: Rows) -> None:
    if "frequency" not in layout.keys:
        return
    lengths = grid.lookup(grid.codes[rows.index, layout.keys["frequency"]], lambda w: frequency_of(text_of(w)), object)
    if not (usable := [length for length in ("da", "week") if (lengths == length).any()]):
        raise InputError(f"{grid.place} has monthly or yearly figures. Weekly or daily ones are needed.")
    if others := int((lengths != usable[0]).sum()):
        layout.remarks.append(f"{counted(others, 'row')} for longer periods, such as months, cannot be used")
    rows.keep(lengths == usable[0], "for longer periods")


def _drop_subtotals(grid: Grid, layout: Layout, rows: Rows) -> None:
    """They say "Total" in a column of notes, and leave empty the keys that they sum over."""
    keys = [column for role, column in layout.keys.items() if role != "alias"]
    if layout.spare[:1] == [0] and keys:
        says_total = grid.lookup(grid.codes[rows.index, 0], lambda word: is_total(text_of(word)), bool)
        rows.keep(~(says_total & (grid.codes[rows.index[:, None], keys] == BLANK).any(axis=1)), "subtotals")


def _mark_sections(grid: Grid, layout: Layout, rows: Rows) -> None:
    if layout.has("sex"):
        return
    titles = np.flatnonzero(~rows.has_number)
    for at in titles[np.count_nonzero(grid.codes[rows.index[titles]], axis=1) <= 2][:1000]:
        title = " ".join(grid.row(rows.index[at])).strip()
        if len(title) < 120 and (sex := sex_within(title)):
            rows.section_sex[at:] = SEXES.index(sex)


def _drop_notes(grid: Grid, layout: Layout, rows: Rows) -> None:
    timed = [layout.keys[role] for role in (*TIME_ROLES, "year") if role in layout.keys]
    if layout.header >= 0:
        header = np.flatnonzero(grid.codes[layout.header])[:6]
        rows.keep((grid.codes[rows.index[:, None], header] != grid.codes[layout.header, header]).any(axis=1), HEADINGS)
    lines = grid.lookup(grid.codes[rows.index, 0], lambda word: text_of(word).endswith(":"), bool) & ~rows.has_number
    rows.keep(~lines, _NO_NUMBERS)
    if timed:
        cells = np.where(rows.has_number, BLANK, grid.codes[rows.index, timed[0]])
        new_table = grid.lookup(cells, lambda word: bool(role_of(text_of(word))), bool) & ~rows.has_number
        if new_table.any() and rows.has_number[: new_table.argmax()].any():
            if rows.has_number[new_table.argmax() :].any():
                layout.remarks.append(
                    f"another table starts in row {grid.row_numbers[rows.index[new_table.argmax()]]}, and is not read"
                )
            rows.keep(np.arange(len(cells)) < new_table.argmax(), "another table, or notes")
    if timed and len(rows.index) and is_total(text_of(grid.words[grid.codes[rows.index[-1], timed[0]]])):
        rows.keep(rows.index != rows.index[-1], "a total over time")
    _drop_closing_rows(grid, layout, rows, timed)
    empty = np.flatnonzero(~rows.has_number)
    is_note = np.zeros(len(rows.index), bool)
    if timed:
        has_digit = grid.lookup(
            grid.codes[rows.index[empty], timed[0]],
            lambda word: bool(re.match(r"\W*\w{0,9}\W*\d", text_of(word))),
            bool,
        )
        is_title = grid.lookup(grid.codes[rows.index[empty], timed[0]], lambda word: _is_a_title(text_of(word)), bool)
        is_title &= np.count_nonzero(grid.codes[rows.index[empty]], axis=1) == 1
        is_note[empty] = (
            ~has_digit
            | is_title
            | (
                np.count_nonzero(grid.codes[rows.index[empty]], axis=1)
                < min(len(layout.keys) - ("alias" in layout.keys), 3)
            )
        )
    else:
        missing, keys = np.array([is_missing(word) for word in grid.words]), list(layout.keys.values())
        below = empty > np.flatnonzero(rows.has_number).max(initial=-1)
        is_note[empty] = [
            late or missing[grid.codes[at, list(layout.values)]].all() or not grid.codes[at, keys].any()
            for at, late in zip(rows.index[empty], below, strict=True)
        ]
    rows.keep(~is_note, _NO_NUMBERS)


def _is_a_title(text: str) -> bool:
    """Such as "Year 2020" or "Table 2: Females" among the weeks."""
    has_words = year_within(text) or re.search(r"[^\W\d_]{3}", text)
    return bool(has_words) and not (stamp_of(text) or week_of(text, bare=True) or day_and_month_of(text))


def _drop_closing_rows(grid: Grid, layout: Layout, rows: Rows, timed: list[int]) -> None:
    """Under the last dated row, a label and figures are a sum, or deaths of unknown date."""
    dated = np.flatnonzero(grid.codes[rows.index[-20:]][:, timed].all(axis=1))
    if not (timed and len(dated)) or (0 not in timed and 0 not in layout.spare):
        return
    last = rows.index[-20:][dated[-1] + 1 :]
    labelled = [at for at in last if re.search(r"[^\W\d_]{3}", grid.row(at)[0])]
    if (closing := np.isin(rows.index, labelled) & rows.has_number).any():
        layout.remarks.append(f"rows under the table that have no date are left out ({listed(rows.numbers[labelled])})")
        rows.keep(~closing, "under the table, with no date")


def _require_within_header(grid: Grid, layout: Layout, rows: Rows) -> None:
    """A number written 1,234 without quotation marks shifts every cell after it."""
    if not grid.separator or layout.header < 0:
        return
    width = max(c for c, text in enumerate(layout.headings) if text) + 1
    # A separator that ends the header's line makes no heading, but two do.
    written = grid.widths.get(int(grid.row_numbers[layout.header]), 0)
    width = written if written > width + 1 else width
    beyond = rows.index[rows.has_number & (np.count_nonzero(grid.codes[:, width:], axis=1) > 0)[rows.index]]
    if len(beyond):
        cure = (
            "Put quotation marks round cells that hold the separator."
            if grid.separator != " "
            else "Save the file as CSV."
        )
        text = f"it has more cells than the header's {width}. {cure}"
        raise refusal(grid.place, [(int(grid.row_numbers[at]), text) for at in beyond[:MOST_PROBLEMS]], len(beyond))
