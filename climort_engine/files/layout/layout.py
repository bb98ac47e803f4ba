"""The one description that fits long tables, wide tables and everything between.

Each value cell has coordinates: from key columns in its row, from the headings above it, and from the sheet.
"""

from dataclasses import dataclass, field

from climort_engine.common.messages import InputError, listed
from climort_engine.files.choices import KEY_ROLES, MENUS, VARIABLES

TIME_ROLES = ("week_end", "week_start", "date", "week", "day", "day_of_year")


@dataclass
class Layout:
    header: int
    """The place in the grid of the row of headings; -1 when there is none."""
    first: int
    headings: list[str]
    keys: dict[str, int] = field(default_factory=dict)
    """The column of each role. The role "alias" is a second name for the region."""
    values: dict[int, dict[str, str]] = field(default_factory=dict)
    """The coordinates of each value column, by role."""
    constants: dict[str, str] = field(default_factory=dict)
    across: str = "none"
    guessed: set[str] = field(default_factory=set)
    """Roles that were recognised by their cells and not by a heading."""
    doubtful: bool = False
    """Whether the time column's cells belie its heading."""
    remarks: list[str] = field(default_factory=list)

    def has(self, role: str) -> bool:
        return role in self.keys or role in self.constants or any(role in each for each in self.values.values())

    @property
    def has_time(self) -> bool:
        return any(map(self.has, TIME_ROLES))

    @property
    def spare(self) -> list[int]:
        return [c for c in range(len(self.headings)) if c not in self.values and c not in self.keys.values()]

    def column_name(self, column: int) -> str:
        return f"“{self.headings[column][:40]}”" if self.headings[column] else f"column {column + 1}"

    def roles(self) -> dict[int, str]:
        """As the mapping screen offers them."""
        roles = {column: each.get("variable", "value") for column, each in self.values.items()}
        return roles | {column: role for role, column in self.keys.items() if role in KEY_ROLES}

    def summary(self, kind: str) -> str:
        parts = [
            f"{KEY_ROLES[role].lower()} from {self.column_name(c)}"
            for role, c in self.keys.items()
            if role in KEY_ROLES
        ]
        if self.across == "none":
            names = VARIABLES[kind]
            parts += [
                f"{names.get(each.get('variable', ''), 'values').lower()} from {self.column_name(c)}"
                for c, each in self.values.items()
            ]
        return f"{MENUS['across'][1][self.across]}{': ' * bool(parts)}{listed(parts)}."


def column_of(reference: str, headings: list[str], place: str) -> int:
    """From a heading, or from #1, #2 and so on."""
    numbers = {f"#{c + 1}": c for c in range(len(headings))}
    names = {heading.casefold(): c for c, heading in reversed(list(enumerate(headings))) if heading}
    if (column := (names | numbers).get(reference.casefold())) is None:
        raise InputError(f"{place} has no column “{reference}”. Use a heading, or a number such as #3.")
    return column
