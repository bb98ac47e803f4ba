"""What the user says of the columns, which always wins."""

from collections.abc import Callable

from climort_engine.common.messages import InputError, listed
from climort_engine.common.text import plain
from climort_engine.files.choices import EVERY, KEY_ROLES, TEMPERATURES, VARIABLES, Choices
from climort_engine.files.grid import Grid
from climort_engine.files.layout import values
from climort_engine.files.layout.across import times_across
from climort_engine.files.layout.layout import Columns, Layout, column_of
from climort_engine.files.layout.sample import Sample
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.count_headings import count_variable
from climort_engine.files.spelling.dates import month_number, stamp_of, week_of, year_within
from climort_engine.files.spelling.headings import role_of
from climort_engine.files.spelling.words import sex_of


def roles_told(layout: Layout, grid: Grid, kind: str, choices: Choices) -> dict[int, str]:
    """The user's word on each column, entered in the layout where it is a key."""
    told = {column_of(reference, layout.headings, grid.place): role for reference, role in choices.columns}
    unknown = set(told.values()) - {*KEY_ROLES, *VARIABLES[kind], "value", "sum", "ignore"}
    if unknown := {role for role in unknown if kind == "climate" or not _people_in(role)}:
        roles = listed([*KEY_ROLES, *VARIABLES[kind], "sum", "ignore"], 99, "or")
        raise InputError(f"A column of {kind} cannot be “{unknown.pop()}”. Use {roles}.")
    told |= {column_of(name, layout.headings, grid.place): "sum" for name, value in choices.picks if value == EVERY}
    if kind == "climate" and "sum" in told.values():
        raise InputError(f"{grid.place}: temperatures cannot be summed. Pick one value of that column (--pick).")
    layout.keys = {role: c for c, role in told.items() if role in KEY_ROLES}
    layout.told = set(told)
    layout.summed = {c for c, role in told.items() if role == "sum"}
    layout.unread = {c: "as you chose" for c, role in told.items() if role == "ignore"}
    return told


def _people_in(role: str) -> dict[str, str]:
    """A column may be said to hold an age group, such as "85+" or "female 85+"."""
    said = count_variable(role)
    return said if "age" in said and said.keys() <= {"age", "sex"} else {}


def columns_across(texts: dict[int, str], role: str, kind: str, sample: Sample, roles: set[str]) -> Columns:
    if role == "region":
        return {
            c: values.region_heading(text, kind)
            for c, text in texts.items()
            if not sample.mostly(c, str.isalpha) and role_of(text) != role
        }
    if role in ("date", "month", "day", "hour") and (found := times_across(texts, kind, roles))[0] == role:
        return found[1]
    test: dict[str, Callable[[str], object]] = {
        "week": lambda text: week_of(text, bare=True),
        "date": stamp_of,
        "year": year_within,
        "month": lambda text: month_number(plain(text)),
        "day": str.isdecimal,
        "hour": str.isdecimal,
        "age": age_of,
        "sex": sex_of,
    }
    return {c: {role: text} for c, text in texts.items() if test[role](text)}


def apply_told_values(layout: Layout, told: dict[int, str], kind: str, keeps_across: bool) -> None:
    """A column that is said to hold a variable replaces those that were only thought to."""
    main = kind if kind != "climate" else TEMPERATURES[0]
    for column, variable in told.items():
        is_among = keeps_across or variable == "value" or column in layout.values
        if layout.across == "none" or (variable == main and not is_among):
            replaced = {variable, "unstated" if variable == main else "", None if variable == main else ""}
            layout.across = "none"
            layout.values = {
                c: each for c, each in layout.values.items() if c in told or each.get("variable") not in replaced
            }
        own = {role: said for role, said in layout.values.get(column, {}).items() if role != "part"}
        layout.values[column] = own | ({} if variable == "value" else {"variable": variable})


def apply_told_ages(layout: Layout, told: dict[int, str]) -> None:
    if aged := {c: said for c, role in told.items() if (said := _people_in(role))}:
        others = {c: each for c, each in layout.values.items() if "age" in each}
        layout.across, layout.values = "age", dict(sorted((others | aged).items()))
        layout.added |= {c for c, said in aged.items() if [*aged.values()].count(said) > 1}
