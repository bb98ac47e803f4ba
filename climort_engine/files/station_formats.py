"""Stations' files that have no usable header, as rows under headings that say what they hold."""

import re
from collections.abc import Callable, Iterator

from climort_engine.common.messages import InputError
from climort_engine.files.grid import ROWS_AT_ONCE, Batch

_Rows = Iterator[list[str]]


def _ghcn_daily(line: str) -> _Rows:
    """A month of one element: each day has five places for its value, then three marks."""
    if line[17:21] in ("TMAX", "TMIN", "TAVG"):
        for day, at in enumerate(range(21, len(line.rstrip()), 8), 1):
            if (value := line[at : at + 5].strip()) != "-9999":
                yield [line[:11], f"{line[11:17]}{day:02}", line[17:21], value, line[at + 6 : at + 7].strip()]


def _summary_of_the_day(line: str) -> _Rows:
    if not line.startswith("STN"):
        cells = line.replace("*", " ").split()
        yield [f"{cells[0]}-{cells[1]}", cells[2], cells[3], cells[18], cells[17]]


def _hourly_lite(line: str) -> _Rows:
    yield line.split()[:5]


def _months_across(line: str) -> _Rows:
    year, day, *values = line.split()
    yield from ([year, str(month), day, value] for month, value in enumerate(values, 1) if value != "-999")


_FORMATS: dict[str, tuple[str, Callable[[str], _Rows]]] = {
    r"[A-Z0-9-]{11}\d{6}[A-Z][A-Z0-9]{3}([ -]{0,4}\d{1,5}...){2}": ("ID,DATE,ELEMENT,DATA_VALUE,Q_FLAG", _ghcn_daily),
    r"STN-+ +WBAN +YEARMODA +TEMP": (
        "Station,Date,Mean temperature (°F),Minimum (°F),Maximum (°F)",
        _summary_of_the_day,
    ),
    r"\d{4} \d\d \d\d \d\d( +-?\d+){8}\s*$": ("Year,Month,Day,Hour (UTC),Temperature (0.1 °C)", _hourly_lite),
    r" ?[12]\d{3} +1( +-?\d{1,3}){12}\s*$": ("Year,Month,Day,Temperature (0.1 °C)", _months_across),
}


def station_batches(name: str, first_line: str, lines: Iterator[str]) -> Iterator[Batch] | None:
    """None for any other file. Rows keep the numbers of the lines that they came from."""
    for signature, (header, rows_of) in _FORMATS.items():
        if re.match(signature, first_line):
            return _batches(name, header, rows_of, lines)
    return None


def _batches(name: str, header: str, rows_of: Callable[[str], _Rows], lines: Iterator[str]) -> Iterator[Batch]:
    numbers, rows = [0], [header.split(",")]
    for number, line in enumerate(lines, 1):
        try:
            rows += rows_of(line) if line.strip() else ()
        except IndexError:
            raise InputError(f"{name}, row {number}: the row is cut short. Download the file again.") from None
        numbers += [number] * (len(rows) - len(numbers))
        if len(rows) >= ROWS_AT_ONCE:
            yield numbers, rows
            numbers, rows = [], []
    yield numbers, rows
