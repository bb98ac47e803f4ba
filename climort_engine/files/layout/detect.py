"""Find a grid's header, and from it the layout."""

from dataclasses import replace

import numpy as np

from climort_engine.common.messages import InputError, listed
from climort_engine.files.choices import TEMPERATURES, VARIABLES, Choices, NoTable, Question
from climort_engine.files.grid import Grid
from climort_engine.files.layout import keys, values
from climort_engine.files.layout.across import times_across
from climort_engine.files.layout.around import (
    add_constants,
    add_stacked_headings,
    add_year_of_title,
    is_upper_tier,
    merge_key_names,
    merge_row_below,
)
from climort_engine.files.layout.date_columns import assign_ends_of_weeks, dates_serve_every_year
from climort_engine.files.layout.death_list import lists_deaths, repeats_dates
from climort_engine.files.layout.header import heads_a_table, possible_headers
from climort_engine.files.layout.layout import DATE_ROLES, TIME_ROLES, Columns, Layout
from climort_engine.files.layout.sample import Sample
from climort_engine.files.layout.told import apply_told_ages, apply_told_values, columns_across, roles_told
from climort_engine.files.layout.unheaded import comment_rows, invented_headings, lacks_first_heading
from climort_engine.files.layout.unnamed_keys import assign_by_content
from climort_engine.files.providers import Provider
from climort_engine.files.reading import TEMPLATES
from climort_engine.files.spelling.headings import role_of
from climort_engine.files.spelling.numbers import is_number

_ROWS_OF_GRACE = 12
_STRONG_EVIDENCE = 3


def find_layout(grid: Grid, kind: str, provider: Provider, choices: Choices) -> Layout:
    """The best attempt, which may be incomplete: see `require_complete`."""
    if choices.header_row is not None:
        header = int(np.searchsorted(grid.row_numbers, choices.header_row)) if choices.header_row else -1
        if header >= len(grid.codes):
            raise InputError(f"{grid.place} ends before row {choices.header_row}. Choose another header row.")
        return _layout_at(grid, header, kind, provider, choices)
    if provider.headings and any(map(is_number, grid.row(0))):
        return _layout_at(grid, -1, kind, provider, choices)
    if headings := invented_headings(grid):
        return _layout_at(grid, -1, kind, replace(provider, headings=headings), choices)
    best, best_rank = Layout(-1, 0, [""] * grid.codes.shape[1]), (False, False, -1)
    failure: InputError | None = None
    must_name_time = False
    for header in possible_headers(grid, kind):
        if best_rank >= (True, True, _STRONG_EVIDENCE) and header > best.header + _ROWS_OF_GRACE:
            break
        if kind == "climate" and best_rank[0] and header < best.first:
            continue
        if must_name_time and {*map(role_of, grid.row(header))}.isdisjoint(TIME_ROLES):
            continue
        try:
            layout = _layout_at(grid, header, kind, provider, choices)
        except InputError as error:
            if isinstance(error, Question) and not best_rank[0] and heads_a_table(grid, header):
                # A row of data further down must not pass for the header just because it raises no question.
                failure, must_name_time = error, True
            failure = failure or error
            continue
        if is_upper_tier(layout, grid):
            continue
        rank = (not _lacks(layout, kind), not layout.doubtful, _evidence(layout))
        if rank > best_rank:
            best, best_rank = layout, rank
    if not best_rank[0] and (first := comment_rows(grid)) and (headings := invented_headings(grid, first)):
        return _layout_at(grid, -1, kind, replace(provider, headings=headings), choices, first)
    if failure and not best_rank[0]:
        raise failure
    return best


def _evidence(layout: Layout) -> int:
    """How much of the layout rests on headings that were recognised."""
    named = sum(bool(each.keys() - {"region", "part"}) for each in layout.values.values())
    return 2 * len(layout.keys.keys() - layout.guessed) + min(named, 4)


def _lacks(layout: Layout, kind: str) -> str:
    wanted = {
        "deaths": {"deaths"},
        "population": {"population", "rate"},
        "climate": {*VARIABLES["climate"], "unstated"},
    }[kind]
    has_values = any(each.get("variable", min(wanted)) in wanted for each in layout.values.values())
    if not (has_values or (kind == "deaths" and layout.across == "death")):
        return "daily temperature" if kind == "climate" else kind
    if kind == "population" and layout.has("week") and not any("variable" in each for each in layout.values.values()):
        return kind
    if kind != "population" and not layout.has_time:
        return "dates" if kind == "climate" else "weeks or dates"
    return "" if _evidence(layout) or (layout.guessed and not any(map(is_number, layout.headings))) else "headings"


def require_complete(layout: Layout, grid: Grid, kind: str) -> None:
    lacking = _lacks(layout, kind)
    cure = f"The simplest header is “{TEMPLATES[kind]}”. Or say which row and columns to use (--header-row, --column)."
    found = listed([f"“{text[:30]}”" for text in layout.headings if text])
    row = f", row {grid.row_numbers[layout.header]}" if layout.header >= 0 else ""
    if lacking == "headings" or (lacking and not _evidence(layout) and not layout.keys):
        if found and not any(map(is_number, layout.headings)):
            raise NoTable(f"{grid.place}{row}: none of the headings {found} is known in a {kind} table. {cure}")
        raise NoTable(f"{grid.place}: no header row of a {kind} table was found. {cure}")
    if lacking == "deaths" and layout.has_time and repeats_dates(layout, grid):
        text = f"{grid.place} has no column of deaths, and several rows for each date. Is each row one death?"
        raise Question(text, "across", {"death": "Yes, count the rows"})
    length = "monthly" if layout.has("month") else "yearly" if layout.has("year") else ""
    if length and kind != "population" and not (layout.has_time or layout.dated_unclearly):
        needed = "daily temperature is" if kind == "climate" else "weekly or daily deaths are"
        raise NoTable(f"{grid.place} seems to have {length} figures, and {needed} needed. {cure}")
    if lacking:
        raise NoTable(f"{grid.place}{row}: there is no column of {lacking} among {found or 'the columns'}. {cure}")
    if layout.rival_dates and not layout.keys.keys() & {"week_end", "week_start"} and not layout.has("week"):
        raise Question(
            f"{grid.place} has several columns of dates, which differ. Which one dates the figures?",
            "columns",
            {f"{layout.reference(c)}=date": layout.column_name(c).strip("“”") for c in layout.rival_dates},
            about=layout.rival_dates,
        )


def _layout_at(grid: Grid, header: int, kind: str, provider: Provider, choices: Choices, first: int = 0) -> Layout:
    width = grid.codes.shape[1]
    headings = grid.row(header) or [*provider.headings, *[""] * width][:width]
    if header == 0 and lacks_first_heading(grid):
        headings = ["Index", *headings[:-1]]
    elif header >= 0 and width > 1 and role_of(headings[0]) and not any(headings[1:]):
        headings[1] = "Column 2"
    layout = Layout(
        header, first or header + 1, [text.lstrip("# ") if c == 0 else text for c, text in enumerate(headings)]
    )
    labelled_across = merge_key_names(layout, grid)
    if kind == "climate":
        merge_row_below(layout, grid)
    sample = Sample(grid, layout.first)
    told = roles_told(layout, grid, kind, choices)
    doubtful = keys.assign_by_heading(layout, grid, sample, kind, provider, layout.told)
    if kind == "deaths" and not layout.keys.keys() & {"week_end", "week_start"}:
        assign_ends_of_weeks(layout, grid, sample)
    layout.dated_unclearly = bool(doubtful)
    told_values = {c: role for c, role in told.items() if role == "value" or role in VARIABLES[kind]}

    def free() -> dict[int, str]:
        untold = (c for c in layout.spare if c not in told and c != layout.coded_sex and sample.may_be_figures(c))
        return {
            c: layout.headings[c] for c in sorted({*untold, *told_values} - set(layout.values)) if layout.headings[c]
        }

    across, roles = choices.across or labelled_across, {*layout.keys, *doubtful}
    if across == "death":
        layout.across = across
    elif across == "part":
        layout.across, layout.values = across, values.parts_of_a_sum(layout, sample, free(), kind)
        layout.added = set(layout.values)
    elif across and across != "none":
        layout.across, layout.values = across, columns_across(free(), across, kind, sample, roles)
    else:
        named = values.named_values(layout, sample, free(), kind, provider)
        times = times_across(free(), kind, roles)
        if kind != "population" and not told:
            _settle_dates_beside_years(layout, grid, times[1] if times[0] == "year" else named[1])
        layout.across, layout.values = times if not across and _run_through_time(layout, times[0], named[1]) else named
    if layout.across == "month" and "day" in doubtful:
        layout.keys["day"] = doubtful["day"]
    apply_told_values(layout, told_values, kind, keeps_across=bool(choices.across))
    apply_told_ages(layout, told)
    add_stacked_headings(layout, grid, kind)
    add_constants(layout, grid, provider)
    assign_by_content(layout, grid, kind, layout.told)
    add_year_of_title(layout, grid, kind)
    for role in doubtful.keys() & {"week", "date", "week_end", "week_start"}:
        if not layout.has_time and doubtful[role] in layout.spare and layout.across in ("none", "age"):
            layout.keys[role], layout.doubtful = doubtful[role], True
    if (
        kind == "deaths"
        and not (choices.across or told_values)
        and (provider.lists_deaths or lists_deaths(layout, grid))
    ):
        layout.across, layout.values = "death", {}
    timed = layout.has_time or (kind == "population" and layout.keys)
    if timed and not _has_main_values(layout, kind):
        layout.across, more = values.unnamed_values(layout, grid, free(), kind)
        layout.values = more if layout.across == "region" else layout.values | more
    return layout


def _settle_dates_beside_years(layout: Layout, grid: Grid, columns: Columns) -> None:
    years = {each.get("year") for each in columns.values()} - {None}
    if len(years) > 1 and "year" not in layout.keys and dates_serve_every_year(layout, grid):
        layout.dates_recur = "week" not in layout.keys
        layout.keys = {role: c for role, c in layout.keys.items() if layout.dates_recur or role not in DATE_ROLES}


def _run_through_time(layout: Layout, role: str, named: Columns) -> bool:
    """Whether headings that could be periods of this kind are, beside the keys and what else the headings say."""
    is_dated = not layout.keys.keys().isdisjoint(DATE_ROLES)
    if role == "year":
        says_more = sum("year" in each for each in named.values()) > 1
        return not (says_more or role in layout.keys) and (not is_dated or layout.dates_recur or "week" in layout.keys)
    return role == "hour" or (bool(role) and not (is_dated or layout.keys.keys() & {role, "week"}))


def _has_main_values(layout: Layout, kind: str) -> bool:
    if kind == "climate":
        return any(each.get("variable", "unstated") in (*TEMPERATURES, "unstated") for each in layout.values.values())
    return _lacks(layout, kind) != kind
