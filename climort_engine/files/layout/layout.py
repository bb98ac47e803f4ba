"""The one description that fits long tables, wide tables and everything between.

Each value cell has coordinates: from key columns in its row, from the headings above it, and from the sheet.
"""

from dataclasses import dataclass, field

from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, listed
from climort_engine.files.account import COLUMNS, LEFT_OUT, SUMMED, USED, Entry, Ledger
from climort_engine.files.choices import KEY_ROLES, MENUS, VARIABLES
from climort_engine.files.grid import Grid

DATE_ROLES = ("week_end", "week_start", "date")
TIME_ROLES = (*DATE_ROLES, "week", "day", "day_month", "day_of_year")
BLOCK = "table"
"""The name by which one of a sheet's stacked tables is picked."""
Columns = dict[int, dict[str, str]]
"""The coordinates of each value column, by role. The role "part" holds what else tells it from its like."""
_ALSO_KEYS = {"alias": "The region's other name", "frequency": "The length of the period"}


@dataclass
class Layout:
    header: int
    """The place in the grid of the row of headings; -1 when there is none."""
    first: int
    headings: list[str]
    keys: dict[str, int] = field(default_factory=dict)
    """The column of each role. The role "alias" is a second name for the region."""
    values: Columns = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    across: str = "none"
    guessed: set[str] = field(default_factory=set)
    """Roles that were recognised by their cells and not by a heading."""
    doubtful: bool = False
    """Whether the time column's cells belie its heading."""
    dated_unclearly: bool = False
    """Whether some heading names a time that its cells do not hold."""
    told: set[int] = field(default_factory=set)
    """The columns whose roles the user gave."""
    summed: set[int] = field(default_factory=set)
    added: set[int] = field(default_factory=set)
    """Columns of values that are parts of one figure."""
    coded_sex: int | None = None
    """A column of sexes whose codes are not known."""
    no_region: int | None = None
    """A column such as "location" that holds home and hospital, and no regions."""
    dates_recur: bool = False
    """Whether each date gives only the day and month, and each column the year."""
    retitled: dict[str, str] = field(default_factory=dict)
    """The title of a sheet's first table, and that of the one that is read."""
    titled_year: int | None = None
    """For weeks or days that turn out to have none of their own."""
    rival_dates: list[int] = field(default_factory=list)
    parts_are: str = "heading"
    """The name by which one of the columns' parts is picked."""
    unread: dict[int, str] = field(default_factory=dict)
    """Why a column is not read, where there is a particular reason."""
    remarks: list[str] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)

    def has(self, role: str) -> bool:
        return role in self.keys or role in self.constants or self.in_headings(role)

    def in_headings(self, role: str) -> bool:
        return any(role in each for each in self.values.values())

    @property
    def has_time(self) -> bool:
        return any(map(self.has, TIME_ROLES))

    def titles(self, grid: Grid) -> list[str]:
        """The lines above the header, or above the figures if there is none."""
        lines = (" ".join(filter(None, grid.row(at))) for at in range(self.header if self.header >= 0 else self.first))
        return [self.retitled.get(line, line) for line in lines]

    @property
    def spare(self) -> list[int]:
        taken = {*self.values, *self.keys.values(), *self.summed}
        return [column for column in range(len(self.headings)) if column not in taken]

    def reference(self, column: int) -> str:
        """As `column_of` takes it."""
        heading = self.headings[column]
        is_plain = heading and "=" not in heading and [*map(str.casefold, self.headings)].count(heading.casefold()) == 1
        return heading if is_plain else f"#{column + 1}"

    def column_name(self, column: int) -> str:
        return f"“{self.headings[column][:40]}”" if self.headings[column] else f"column {column + 1}"

    def roles(self) -> dict[int, str]:
        """As the mapping screen offers them."""
        roles = {column: each.get("variable", "value") for column, each in self.values.items()}
        keys = {column: role for role, column in self.keys.items() if role in KEY_ROLES}
        return roles | keys | dict.fromkeys(self.summed, "sum")

    def column_entries(self, grid: Grid, rows: Array, kind: str) -> list[Entry]:
        roles = {column: (KEY_ROLES | _ALSO_KEYS)[role] for role, column in reversed(self.keys.items())}
        entries = []
        for column, heading in enumerate(self.headings):
            if column in roles:
                fate, why = USED, roles[column].lower()
            elif column in self.added:
                fate, why = SUMMED, "they are parts of one figure"
            elif column in self.values:
                fate, why = USED, VARIABLES[kind].get(self.values[column].get("variable", kind), "temperature").lower()
            elif column in self.summed:
                fate, why = SUMMED, "its rows are parts of one figure"
            else:
                cells = grid.codes[rows, column]
                if not (heading or cells.any()):
                    continue
                only = grid.texts(cells[:1])[0][:40] if (cells == cells[0]).all() else None
                usual = "empty" if only == "" else f"always “{only}”" if only else f"not needed for the {kind}"
                fate, why = LEFT_OUT, self.unread.get(column, usual)
            entries.append(Entry(COLUMNS, fate, why, 1, self.column_name(column)))
        return entries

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
