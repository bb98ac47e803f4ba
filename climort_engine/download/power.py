"""Daily temperature anywhere on Earth, from NASA POWER."""

import datetime
import re
from dataclasses import replace

from climort_engine.common.messages import InputError, Notice
from climort_engine.common.progress import Progress
from climort_engine.download.replies import Request, reading_of
from climort_engine.download.web import Failure, address
from climort_engine.files.choices import Choices
from climort_engine.files.reading import Reading
from climort_engine.places.place import Place

_ADDRESS = "https://power.larc.nasa.gov/api/temporal/daily/point"
_TERMS = "Free to use, with the POWER project of NASA Langley Research Center named as the source."
WIDE_SPREAD_KM = 150


def spread_warning(place: Place) -> str:
    text = (
        f"People in {place.name} live about {place.spread_km:,.0f} km from its centre, so one point's weather serves "
        "it badly, and blurs the effect of heat. Its regions or towns would do better."
    )
    return text if place.spread_km > WIDE_SPREAD_KM else ""


def weather(place: Place, name: str, last_day: datetime.date, progress: Progress) -> Reading:
    """From the service's first year, since a long record tells how bad a hot year can be."""
    query = {
        "parameters": "T2M,T2M_MIN,T2M_MAX",
        "community": "sb",
        "time-standard": "LST",
        "format": "csv",
        "latitude": f"{place.latitude:g}",
        "longitude": f"{place.longitude:g}",
        "start": "19810101",
        "end": f"{min(last_day, datetime.date.today() - datetime.timedelta(1)):%Y%m%d}",
    }
    link, safe_name = address(_ADDRESS, "CLIMORT_POWER_URL", query), re.sub(r"\W+", " ", name)[:60].strip()
    request = Request("NASA POWER", "daily temperature at 2 m (MERRA-2)", _TERMS, link, f"POWER {safe_name}.csv")
    if not (reading := reading_of(request, "climate", Choices(region=name), _has_values, progress)):
        raise Failure(f"NASA POWER has no temperatures for {place.label}. Try a point nearby.", link)
    said = Notice(
        "The weather is a reanalysis on cells of about 50 km. On coasts and in mountains it differs from a station's."
    )
    warnings = [Notice(text, True) for text in [spread_warning(place)] if text]
    return replace(reading, measure="air", notices=(*reading.notices, said, *warnings))


def _has_values(content: bytes) -> bool:
    """A table that is cut off still looks like one, so its last row is held against its own header."""
    rows = re.findall(rb"^(\d{4}),(\d+),(\d+),(.*?)\r?$", content, re.MULTILINE)
    promised = re.search(rb"through (\d+)/(\d+)/(\d{4})", content)
    last = tuple(map(int, rows[-1][:3])) if rows else ()
    if (promised and last < tuple(map(int, promised.group(3, 1, 2)))) or (rows and not content.endswith(b"\n")):
        raise InputError("It was cut off. Try again.")
    return not rows or any(not values.startswith(b"-999") for *_, values in rows)
