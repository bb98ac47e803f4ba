"""What is particular to a provider's files. Everything else is found by the general rules."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from climort_engine.common.text import squashed
from climort_engine.files.grid import Grid

_TOP_ROWS = 80


@dataclass(frozen=True)
class Provider:
    name: str = ""
    signature: str = "(?!)"
    """Matches the top of the file, whose cells are joined by | and rows by a new line."""
    known_by: str = ""
    """Or else headings that one row has, in any order, with only their letters and digits."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """By heading in lower case."""
    only_roles: bool = False
    """Whether no other column is a temperature."""
    headings: tuple[str, ...] = ()
    """For files that have no header row."""
    place: str = ""
    """Finds the region's name above the table."""
    label: str = r"(?P<name>.*)"
    """Splits a cell into the name that counts and another name for the same thing."""
    weeks: str = ""
    """As the choice; or "cut", where they are cut at New Year."""
    unit: str = ""
    units: Mapping[str, str] = field(default_factory=dict)
    """Of variables other than temperatures."""
    whole_numbers_unit: str = ""
    """The unit when no value has decimals and none looks like tenths."""
    repeated_headings: tuple[str, ...] = ()
    """What the first and the second column of the same heading hold."""
    sheets_belong_together: bool = False
    january: str = ""
    """Matches the title of a table whose populations are for 1 January without saying so."""
    scale: str = ""
    """Of populations."""
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """What the codes under a heading in lower case stand for."""
    headed: Mapping[str, str] = field(default_factory=dict)
    """Patterns of headings in lower case, with what they say in plain words."""
    packed: str = ""
    """The heading of cells that hold a value, a comma and a mark of its quality."""
    lists_deaths: bool = False
    season_starts: int = 0
    with_model: str = "(?!)"
    """Splits a heading into a variable and a climate model."""
    in_utc: bool = False
    longitude: str = ""
    """Near enough to all its stations to give their time zone."""


GENERIC = Provider()
_AUSTRIAN_STATES = (
    *("Burgenland", "Kärnten", "Niederösterreich", "Oberösterreich", "Salzburg"),
    *("Steiermark", "Tirol", "Vorarlberg", "Wien"),
)
PROVIDERS = (
    Provider(
        "Eurostat data browser",
        r"^Data extracted on .*ESTAT",
        label=r"(?P<name>.*?)(?: \[(?P<alias>\w+)\])?",
        sheets_belong_together=True,
    ),
    Provider("Eurostat bulk download", r"\\time(_period)?\|"),
    Provider(
        "Eurostat SDMX-CSV", r"^(dataflow|structure)\b.*time_period", label=r"(?P<name>[^:]*)(?:: ?(?P<alias>.*))?"
    ),
    Provider(
        "Short-Term Mortality Fluctuations", r"countrycode\|year\|week\|sex\|", repeated_headings=("deaths", "rate")
    ),
    Provider(
        "Human Mortality Database", r"last\W+modified.*\n.*year\|age\|", place=r"^(.+?),", january=r"population\W+size"
    ),
    Provider("Short-Term Mortality Fluctuations, input", known_by="popcode area year week", roles={"area": "ignore"}),
    Provider("CDC FluView", r"area\|.*season\|week\|.*(influenza|p&i)", weeks="us", season_starts=40),
    Provider("CDC", r"mmwr|week\|.*pneumonia.*influenza", weeks="us"),
    Provider(signature=r"(semaine|week) cdc|cdc week|semana[ _]epi", weeks="us"),
    Provider(
        "Statistics Netherlands",
        r"\|perioden\|.*overledenen",
        weeks="cut",
        codes={
            "geslacht": {"1100": "Total", "T001038": "Total", "3000": "Male", "4000": "Female"},
            "leeftijdop31december": {"10000": "Total", "41700": "0-64", "53950": "65-79", "21700": "80+"},
        },
    ),
    Provider(
        "Statistics Austria",
        r"^c-kalwoche-0\|",
        roles={"c-b00-0": "region", "c-altergr65-0": "age", "c-alter5-0": "age", "c-c11-0": "sex", "f-anz-1": "deaths"},
        codes={
            "c-b00-0": {f"B00-{number}": name for number, name in enumerate(_AUSTRIAN_STATES, 1)},
            "c-altergr65-0": {"ALTERSGR65-1": "0-64", "ALTERSGR65-2": "65+"},
            "c-alter5-0": {f"ALTER5-{n}": f"{5 * n - 5}-{5 * n - 1}" for n in range(1, 20)} | {"ALTER5-20": "95+"},
            "c-c11-0": {"C11-1": "Male", "C11-2": "Female"},
        },
    ),
    Provider(
        "ISTAT",
        known_by="codprovcom cleta ge",
        roles={"ge": "day", "nome_comune": "subdivision", "cod_provcom": "ignore", "nome_regione": "ignore"},
        headed={r"(?:t|totale)_(\d\d)": r"Total deaths 20\1", r"(m|f)(?:aschi|emmine)?_(\d\d)": r"\1 deaths 20\2"},
        codes={
            "cl_eta": {"0": "0", "1": "1-4", "21": "100+"} | {str(n): f"{5 * n - 5}-{5 * n - 1}" for n in range(2, 21)},
            "ge": {f"{m:0{width}}{d:02}": f"{d}.{m}." for m in range(1, 13) for d in range(1, 32) for width in (1, 2)},
        },
    ),
    Provider(
        "Statistics Belgium",
        known_by="cdarr cdsex dtdate msnumdeath",
        roles={"cd_arr": "region"},
        codes={"cd_sex": {"1": "Male", "2": "Female"}},
    ),
    Provider(
        "INSEE",
        known_by="adec mdec jdec",
        roles={"adec": "year", "mdec": "month", "jdec": "day", "depdec": "region"},
        lists_deaths=True,
    ),
    Provider("GENESIS", known_by="statistikcode zeitcode zeit", headed={r"[a-z]+\d+__(.+)__(anzahl|1000)": r"\1 (\2)"}),
    Provider(
        "INSEE's census",
        r"^codgeo\|.*p\d\d_pop",
        headed={
            r"p(\d\d)_pop": r"Population 20\1",
            r"p(\d\d)_pop(\d\d)(\d\d)": r"Population 20\1 aged \2-\3",
            r"p(\d\d)_pop(\d\d)p": r"Population 20\1 aged \2+",
        },
    ),
    Provider("FRED", r"^(observation_date\|([a-z]{2})?pop|(observation_)?date\|popthm)\n", scale="thousands"),
    Provider("UN World Population Prospects", known_by="locid variant poptotal", scale="thousands"),
    Provider(
        "Statistics Canada",
        known_by="refdate geo",
        label=r"(?P<name>.*?)(?:, place of (?:occurrence|residence))?",
        weeks="ending",
    ),
    Provider(
        "ECA&D",
        r"european\W+climate\W+assessment|souid\|date\|",
        place=r"series of (?:station|location) (.+?) ?\(STAID",
        unit="tenths",
        roles={"staid": "ignore"},
        units={"wind": "0.1 m/s"},
    ),
    Provider(
        "KNMI",
        r"stn\|yyyymmdd\|",
        roles={"rh": "ignore", "u": "humidity", "fg": "wind"},
        unit="tenths",
        units={"wind": "0.1 m/s", "dew_point": "tenths"},
        in_utc=True,
        longitude="5",
    ),
    Provider("DWD", r"stations_id\|mess_datum\|", unit="C", in_utc=True, longitude="10"),
    Provider(
        "DWD",
        known_by="produktcode sdoid wert",
        roles={"sdo_id": "region"},
        codes={
            "produkt_code": {f"OBS_DEU_P1D_T2M_{c}": f"{name} temperature" for c, name in (("X", "Max"), ("N", "Min"))}
        },
        unit="C",
    ),
    Provider(
        "MeteoSwiss",
        r"\|tre200[dh]",
        roles={"station/location": "region", "abbr": "region", "station_abbr": "region"}
        | {f"tre200{step}{code}": name for step in "dh" for code, name in (("0", "mean"), ("n", "min"), ("x", "max"))},
        unit="C",
        in_utc=True,
        longitude="8",
    ),
    Provider(
        "NOAA Global Summary of the Day",
        known_by="temp tempattributes dewp",
        roles={"temp": "mean"},
        unit="F",
    ),
    Provider(
        "NOAA Integrated Surface Database",
        known_by="station date reporttype tmp",
        roles={"dew": "ignore"},
        packed="tmp",
        unit="tenths",
        in_utc=True,
    ),
    Provider(
        "GHCN by station",
        r"^(id\|date\|element\|data_value|[a-z]{2}\w{9}\|\d{8}\|[a-z]\w{3}\|)",
        known_by="id date element datavalue",
        roles={"id": "region"},
        headings=("id", "date", "element", "data_value", "m_flag", "q_flag", "s_flag", "obs_time"),
        unit="tenths",
    ),
    Provider("GHCN", r"^station\|.*date\|.*t(max|min|avg)", whole_numbers_unit="F"),
    Provider("Meteostat", r"\|wdir\|wspd\|(?!gst)", units={"wind": "km/h"}),
    Provider(
        "Meteostat bulk download",
        r"^\d{4}-\d\d-\d\d(\|[-\d.]*){10}\n",
        headings=("date", "tavg", "tmin", "tmax", "prcp", "snow", "wdir", "wspd", "wpgt", "pres", "tsun"),
        units={"wind": "km/h"},
    ),
    Provider(
        "Meteostat hourly bulk download",
        r"^\d{4}-\d\d-\d\d\|\d\d?(\|[-\d.]*){11}\n",
        headings=(
            "date",
            "hour",
            "temp",
            "dwpt",
            "rhum",
            "prcp",
            "snow",
            "wdir",
            "wspd",
            "wpgt",
            "pres",
            "tsun",
            "coco",
        ),
        units={"wind": "km/h"},
        in_utc=True,
    ),
    Provider(
        "IMGW",
        r"^\d{9}\|\D[^|]*\|\d{4}\|\d\d\|\d\d(\|[-\d.]+\|\d?){4}\|[\d.]+\|\d?\|[WS]?\|",
        headings=("station code", "name", "year", "month", "day", "tmax", "flag", "tmin", "flag", "tmean", "flag"),
        unit="C",
    ),
    Provider(
        "Taiwan's Central Weather Administration",
        known_by="tx txmaxabs txminabs",
        roles={"tx": "mean", "txmaxabs": "max", "txminabs": "min"},
        only_roles=True,
    ),
    Provider(
        "US Climate Reference Network",
        r"^\d{5}\|\d{8}(\|[-\d.]+){9}\|[RCU]\|",
        headings=("station", "date", "version", "longitude", "latitude", "tmax", "tmin", "midpoint", "tavg"),
        unit="C",
    ),
    Provider("NASA POWER", r"nasa/power", unit="C"),
    Provider("Open-Meteo", r"utc_offset_seconds", with_model=r"(temperature_2m_(?:mean|min|max))_(\w+)(?: \(.*\))?"),
    Provider(
        "Office for National Statistics", r"deaths registered.{0,20}england and wales", place=r"(England and Wales)"
    ),
)


def top_text(grid: Grid, joiner: str = "|") -> str:
    return "\n".join(joiner.join(grid.row(i)[:40]) for i in range(min(_TOP_ROWS, len(grid.codes))))


def provider_of(grid: Grid) -> Provider:
    top = top_text(grid)[:40_000]
    rows = [set(map(squashed, line.split("|"))) for line in top.split("\n")[:12]]

    def fits(provider: Provider) -> bool:
        has_headings = provider.known_by and any(row.issuperset(provider.known_by.split()) for row in rows)
        return bool(has_headings or re.search(provider.signature, top, re.IGNORECASE))

    return next(filter(fits, PROVIDERS), GENERIC)


def with_codes_spelt_out(grid: Grid) -> Grid:
    provider = provider_of(grid)
    if provider.headed:
        grid = grid.with_first_row([_spelt_out(heading, provider) for heading in grid.row(0)])
    for column, heading in enumerate(map(str.lower, grid.row(0))):
        if heading in provider.codes:
            grid = grid.with_labels(column, provider.codes[heading])
        elif heading and heading == provider.packed:
            cells = (
                re.fullmatch(r"([-+]\d{4}),(\w)", text) for text in grid.texts(grid.present(grid.codes[:, column]))
            )
            # These marks are for values that are suspect or wrong.
            grid = grid.with_labels(
                column, {each[0]: "9999" if each[2] in "2367" else each[1] for each in cells if each}
            )
    return grid


def _spelt_out(heading: str, provider: Provider) -> str:
    matches = ((re.fullmatch(form, heading.lower()), meaning) for form, meaning in provider.headed.items())
    return next((match.expand(meaning) for match, meaning in matches if match), heading)


def unpacked(grid: Grid) -> Grid:
    """Eurostat packs several keys into the first column, under a heading like `sex,age,geo\\time`.

    The US Census Bureau puts a row of codes over its headings.
    """
    if grid.row(0)[:1] == ["GEO_ID"] and grid.row(1)[:1] == ["Geography"]:
        return replace(grid, codes=grid.codes[1:], row_numbers=grid.row_numbers[1:])
    for row in range(min(len(grid.codes), 20)):
        if re.fullmatch(r"\w+(,\w+)+\\\w+", heading := grid.row(row)[0]):
            return grid.with_first_column_split(",", heading.count(",") + 1)
    return grid


def named_place(grid: Grid, provider: Provider) -> str:
    joiner = {" ": " ", "": " "}.get(grid.separator, ", ")
    match = re.search(provider.place, top_text(grid, joiner)) if provider.place else None
    return match[1].strip(" ,") if match else ""
