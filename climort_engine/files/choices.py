"""What the user can say about a file. Whatever is left empty is detected."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from climort_engine.common.messages import InputError, listed

EVERY = "*"
KEY_ROLES = {
    "region": "Region",
    "age": "Age group",
    "sex": "Sex",
    "week": "Week",
    "week_end": "Week's last day",
    "week_start": "Week's first day",
    "date": "Date",
    "year": "Year",
    "month": "Month",
    "day": "Day of the month",
    "day_of_year": "Day of the year",
    "hour": "Hour",
    "variable": "Name of the variable",
}
VARIABLES = {
    "deaths": {"deaths": "Deaths", "population": "Population", "rate": "Death rate"},
    "population": {"population": "Population", "deaths": "Deaths", "rate": "Death rate"},
    "climate": {
        "mean": "Mean",
        "min": "Daily minimum",
        "max": "Daily maximum",
        "humidity": "Relative humidity",
        "dew_point": "Dew point",
        "wind": "Wind speed",
        "wind_u": "Eastward wind",
        "wind_v": "Northward wind",
        "radiant": "Radiant temperature",
    },
}
TEMPERATURES = ("mean", "min", "max")
# The choices that take one of a few values: a label for each choice, and for each value.
MENUS: dict[str, tuple[str, dict[str, str]]] = {
    "across": (
        "Layout",
        {
            "none": "One row per value",
            "week": "Weeks across",
            "date": "Dates across",
            "year": "Years across",
            "age": "Ages across",
            "region": "Regions across",
            "sex": "Sexes across",
        },
    ),
    "weeks": (
        "Weeks",
        {
            "iso": "ISO weeks, Monday to Sunday",
            "us": "US weeks, Sunday to Saturday",
            "ending": "The date is the week's last day",
            "starting": "The date is the week's first day",
        },
    ),
    "date_order": ("Dates", {"dmy": "Day first", "mdy": "Month first"}),
    "decimal": ("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
    "unit": ("Unit", {"C": "°C", "K": "Kelvin", "F": "°F", "tenths": "Tenths of °C"}),
    "variable": ("Unlabelled values are", {"mean": "Means", "min": "Daily minima", "max": "Daily maxima"}),
    "sex": ("Sex", {"both": "Both sexes", "female": "Females", "male": "Males"}),
    "encoding": (
        "Encoding",
        {
            "cp1252": "Western European",
            "cp1250": "Central European",
            "cp1253": "Greek",
            "cp1251": "Cyrillic",
            "cp1254": "Turkish",
            "cp1257": "Baltic",
            "mac_roman": "Mac Roman",
            "cp850": "DOS",
            "shift_jis": "Japanese",
            "gb18030": "Chinese",
            "cp949": "Korean",
        },
    ),
}


@dataclass(frozen=True)
class Choices:
    sheets: tuple[str, ...] = ()
    header_row: int | None = None
    """Counted from 1; 0 when there is none."""
    last_row: int | None = None
    columns: tuple[tuple[str, str], ...] = ()
    """A column, by heading or as #1, #2 and so on, with its role."""
    picks: tuple[tuple[str, str], ...] = ()
    """A column, with the value that a row must have in it to be read."""
    across: str = ""
    weeks: str = ""
    date_order: str = ""
    decimal: str = ""
    unit: str = ""
    variable: str = ""
    sex: str = ""
    encoding: str = ""
    regions: tuple[str, ...] = ()
    years: tuple[int, int] | None = None
    region: str = ""
    """The name of a file's only place."""
    points: tuple[tuple[str, float, float], ...] = ()
    """Names with latitude and longitude, for a grid."""


def flag_of(choice: str) -> str:
    special = {"sheets": "sheet", "picks": "pick", "points": "at", "columns": "column"}
    return "--" + special.get(choice, choice).replace("_", "-")


class Question(InputError):
    """The file can be read in more than one way. The window asks; the batch command names the flag."""

    def __init__(self, text: str, choice: str, answers: Mapping[str, str] | None = None, column: str = "") -> None:
        self.text, self.choice, self.column = text, choice, column
        self.answers = dict(answers or {})
        values: Sequence[str] = [f"{column}={value}" if column else value for value in self.answers]
        quoted = [f'"{value}"' if " " in value or value == EVERY else value for value in values]
        example = listed(quoted, most=24, last="or") or "LAT,LON"
        super().__init__(f"{text} Say which with {flag_of(choice)} {example}.")

    @classmethod
    def from_menu(cls, text: str, choice: str, *values: str) -> "Question":
        labels = MENUS[choice][1]
        return cls(text, choice, {value: labels[value] for value in values or labels})


class NoTable(InputError):
    """Nothing here looks like the kind of data wanted. Among several sheets or members, that is no fault."""
