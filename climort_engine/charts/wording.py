"""Labels and numbers as they read in sentences and on axes."""

from collections.abc import Iterable
from typing import SupportsFloat

from climort_engine.charts.chart import Axis
from climort_engine.charts.exhibit import Cell, cell_text
from climort_engine.common.ages import at_ages
from climort_engine.common.arrays import Array
from climort_engine.common.weeks import MONTH_NAMES
from climort_engine.data.dataset import Dataset
from climort_engine.data.exposure import MEASURE_NAMES

WEEK_AXIS = Axis("Week ending", "date")
YEAR_AXIS = Axis("Year", "whole")
MONTH_AXIS = Axis("Month", categories=tuple(name[:3] for name in MONTH_NAMES))


def number(value: SupportsFloat, specification: str = "") -> str:
    return cell_text(float(value), specification)


def degrees(value: SupportsFloat) -> str:
    return f"{number(value, '.1f').removesuffix('.0')} °C"


def percent(share: SupportsFloat, specification: str = ".0f") -> str:
    return f"{number(100 * float(share), specification)} %"


def age_name(age: str) -> str:
    return "All ages" if age == "all" else f"Age {age}" if age.isdigit() else f"Ages {age}"


def place(dataset: Dataset, cell: Cell) -> str:
    return f"{dataset.regions[cell.region]}, {age_name(dataset.ages[cell.age]).lower()}"


def in_place(dataset: Dataset, cell: Cell) -> str:
    return f"In {dataset.regions[cell.region]} {at_ages(dataset.ages[cell.age])}"


def rate_scale(dataset: Dataset) -> float:
    return 1000.0 if dataset.population else 1.0


def rate_unit(dataset: Dataset) -> str:
    return "deaths per 1,000 a year" if dataset.population else "deaths a week"


def rate_axis(dataset: Dataset) -> Axis:
    return Axis(rate_unit(dataset).capitalize())


def exposure_label(dataset: Dataset) -> str:
    return f"Daily mean {measure_name(dataset)} (°C)"


def measure_name(dataset: Dataset) -> str:
    return MEASURE_NAMES[dataset.measure]


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def rounded(count: SupportsFloat) -> str:
    """To three significant digits, and to whole deaths."""
    return number(float(f"{float(count):.3g}"), ",.0f")


def with_sign(count: SupportsFloat) -> str:
    return number(float(f"{float(count):.3g}"), "+,.0f")


def more_or_fewer(count: float) -> str:
    return f"{rounded(abs(count))} {'fewer' if count < 0 else 'more'}"


def interval(ends: Iterable[SupportsFloat], specification: str = ",.0f") -> str:
    low, high = ends
    return f"{number(low, specification)} to {number(high, specification)}"


def with_interval(value: SupportsFloat, low: SupportsFloat, high: SupportsFloat) -> str:
    return f"{rounded(value)} ({rounded(low)} to {rounded(high)})"


def age_rows(dataset: Dataset) -> tuple[list[str], slice]:
    """The names and places of the rows of a table by age, which ends with a total if there are several."""
    return ([*dataset.ages, "Total"], slice(None)) if len(dataset.ages) > 1 else ([*dataset.ages], slice(1))


def sign_of(change: Array) -> int:
    """From an estimate and its limits. It is 0 when they do not settle it."""
    return int(change[1] > 0) - int(change[2] < 0)


def direction_in_words(change: Array) -> str:
    return {1: "A clear rise", -1: "A clear fall", 0: "Could go either way"}[sign_of(change)]
