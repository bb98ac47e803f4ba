"""What the user can say about a file. Whatever is left empty is detected."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from climort_engine.common.messages import InputError, listed

EVERY = "*"
KEY_ROLES = {
    "region": "Region",
    "age": "Age group",
    "age_span": "Width of the age group",
    "age_end": "Last age of the group",
    "sex": "Sex",
    "week": "Week",
    "week_end": "Week's last day",
    "week_start": "Week's first day",
    "date": "Date",
    "year": "Year",
    "season": "Season, as 2017-18",
    "month": "Month",
    "day_month": "Day and month",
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
            "month": "Months across",
            "day": "Days across",
            "hour": "Hours across",
            "age": "Ages across",
            "region": "Regions across",
            "sex": "Sexes across",
            "part": "Parts across, to add up",
            "death": "One row per death",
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
    "date_order": (
        "Dates",
        {
            "dmy": "Day first",
            "mdy": "Month first",
            "1900": "Days since 1900, as in Excel",
            "1960": "Days since 1960, as in Stata and SAS",
            "1970": "Days since 1970, as in R",
        },
    ),
    "century": ("Years with two digits", {"past": "Lie in the past", "future": "Can lie in the future"}),
    "decimal": ("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
    "unit": ("Unit", {"C": "°C", "K": "Kelvin", "F": "°F", "tenths": "Tenths of °C"}),
    "variable": ("Unlabelled values are", {"mean": "Means", "min": "Daily minima", "max": "Daily maxima"}),
    "sex": ("Sex", {"both": "Both sexes", "female": "Females", "male": "Males"}),
    "absent": ("A row left out means", {"zero": "No deaths", "missing": "Not known"}),
    "repeats": ("Repeated rows", {"sum": "Add them up", "once": "Count equal ones once"}),
    "counts": ("The deaths are", {"plain": "Those of each period", "cumulative": "Running totals"}),
    "scale": ("The population is in", {"persons": "Persons", "thousands": "Thousands", "millions": "Millions"}),
    "top_age": ("The highest age", {"open": "Includes all who are older", "single": "Is one year of age"}),
    "flagged": ("Values with a quality mark", {"drop": "Leave them all out", "keep": "Keep them all"}),
    "extremes": ("Minimum and maximum", {"swapped": "Are the wrong way round", "named": "Are as the headings say"}),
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
    """A column, with the value that a row must have in it to be read; or with EVERY, to sum over it."""
    across: str = ""
    weeks: str = ""
    date_order: str = ""
    decimal: str = ""
    unit: str = ""
    variable: str = ""
    sex: str = ""
    encoding: str = ""
    absent: str = ""
    repeats: str = ""
    counts: str = ""
    scale: str = ""
    top_age: str = ""
    flagged: str = ""
    extremes: str = ""
    zone: str = ""
    """In which hourly values in UTC are cut into days: hours ahead of UTC, or a name such as Europe/Athens."""
    regions: tuple[str, ...] = ()
    years: tuple[int, int] | None = None
    region: str = ""
    """The name of a file's only place."""
    points: tuple[tuple[str, float, float], ...] = ()
    """Names with latitude and longitude, for a grid."""
    century: str = ""

    def answered(self, answer: "Answer") -> "Choices":
        if answer.choice in ("picks", "columns"):
            column, value = (answer.column, answer.value) if answer.column else answer.value.rsplit("=", 1)
            others = [pair for pair in getattr(self, answer.choice) if pair[0] != column]
            return self._with(answer.choice, (*others, (column, value)))
        if answer.choice == "years":
            return replace(self, years=(int(answer.value), int(answer.value)))
        return self._with(answer.choice, (answer.value,) if answer.choice in ("sheets", "regions") else answer.value)

    def _with(self, choice: str, value: Any) -> "Choices":
        return replace(self, **{choice: value})


def flag_of(choice: str) -> str:
    special = {"sheets": "sheet", "picks": "pick", "points": "at", "columns": "column"}
    return "--" + special.get(choice, choice).replace("_", "-")


class Answer(NamedTuple):
    label: str
    choice: str
    value: str
    column: str = ""

    @property
    def typed(self) -> str:
        text = f"{self.column}={self.value}" if self.column else self.value
        return f'"{text}"' if set(text) & set(" *#()&<>;") else text


class Question(InputError):
    """The file can be read in more than one way. The window asks; the batch command names the flag."""

    def __init__(
        self,
        text: str,
        choice: str,
        answers: Mapping[str, str] | None = None,
        column: str = "",
        others: Sequence[Answer] = (),
        about: Sequence[int] = (),
        problems: tuple[str, ...] = (),
    ) -> None:
        """`answers` are values of `choice`, with their labels. `about` are the columns in doubt."""
        self.text, self.choice, self.column, self.about = text, choice, column, tuple(about)
        self.answers = dict(answers or {})
        own = [Answer(label, choice, value, column) for value, label in self.answers.items()]
        self.options = [*others, *own]
        example = listed([each.typed for each in own], most=24, last="or") or "LAT,LON"
        more = "".join(f" Or {flag_of(each.choice)} {each.typed} for “{each.label}”." for each in others)
        super().__init__(f"{text} Say which with {flag_of(choice)} {example}.{more}", problems)

    @classmethod
    def from_menu(cls, text: str, choice: str, *values: str, **more: Any) -> "Question":
        labels = MENUS[choice][1]
        return cls(text, choice, {value: labels[value] for value in values or labels}, **more)


class NoTable(InputError):
    """Nothing here looks like the kind of data wanted. Among several sheets or members, that is no fault."""
