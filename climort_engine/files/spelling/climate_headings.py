"""What a heading says of a column of weather."""

import re
from functools import lru_cache

from climort_engine.common.text import plain, squashed
from climort_engine.files.spelling.words import spaced, tokens, unbracketed, word_set

_STATISTICS = {
    "mean": word_set("mean avg average ave mittel moyenne moy media gemiddelde medel middel"),
    "min": word_set("min minimum low lowest minima minimale minimo"),
    "max": word_set("max maximum high highest maxima massima maximale"),
}
_AIR = word_set(
    "t temp temperature temperatur temperatura temperatuur lufttemperatur tair ta t2m 2t tas tdb at tl lufttemp"
)
_AIR_CODES = {
    "mean": word_set(
        "tg tm tmk tavg tave tmean tmed tmoy tmp tttu meantemp avgtemp airtemp tmedia tlmittel tmpd tmpc tmpf "
        "tempmean tempavg"
    ),
    "min": word_set("tn tnk tmin tmn tasmin mn2t mint mintemp tempmin tlmin mintp"),
    "max": word_set("tx txk tmax tmx tasmax mx2t maxt maxtemp tempmax tlmax maxtp"),
}
_CLIMATE_FILLER = word_set(
    "daily hourly day air 2m 2 m c f k deg degc degf degree degrees celsius fahrenheit kelvin in near "
    "surface adjust of the de del du dry bulb diaria giornaliera journaliere"
)
_UTCI_INPUTS = {
    "humidity": word_set(
        "humidity relativehumidity rh2m hurs rhum relhum ug upm rftu relativehumidity2m relativehumidity2mmean rh"
    ),
    "dew_point": word_set("dewpoint dewpoint2m dewpoint2mmean dewpointtemperature d2m tdps dwpt t2mdew td"),
    "wind": word_set("wind windspeed windspeed10m windspeed10mmean sfcwind ws10m ws wspd si10 fg fh fm va v"),
    "wind_u": word_set("u10 uas"),
    "wind_v": word_set("v10 vas"),
    "radiant": word_set("mrt tmrt tr radiant radianttemperature meanradianttemperature"),
}


def statistic_within(label: str) -> str:
    """mean, min or max, if the label names just one."""
    words = set(tokens(plain(label)))
    found = [name for name in _STATISTICS if words & (_STATISTICS[name] | _AIR_CODES[name])]
    return found[0] if len(found) == 1 else ""


def without_statistic(heading: str) -> str:
    known = frozenset().union(*_STATISTICS.values(), *_AIR_CODES.values(), _AIR, {"utci"})
    return re.sub(r"[^\W_]+", lambda word: "" if plain(word[0]) in known else word[0], heading).strip(" _-.:")


@lru_cache(maxsize=20_000)
def climate_variable(heading: str) -> dict[str, str]:
    """The variable, and for a temperature its measure where the heading gives it."""
    label = unbracketed(heading)
    for name, codes in _UTCI_INPUTS.items():
        if squashed(label) in codes:
            return {"variable": name}
    for name, codes in _AIR_CODES.items():
        if squashed(label).removesuffix("adjust") in codes:
            return {"variable": name, "measure": "air"}
    words = set(tokens(unbracketed(spaced(heading)).replace("tasadjust", "tas"))) - _CLIMATE_FILLER
    air = _AIR.union(*_AIR_CODES.values())
    if not words or words - air.union(*_STATISTICS.values(), {"utci"}):
        return {}
    measure = "utci" if "utci" in plain(heading) else "air" if words & air else ""
    return {"variable": statistic_within(heading) or "unstated", "measure": measure}


def names_temperature(text: str) -> bool:
    return bool(re.search(r"temp(?!o)|utci|°[cf]|celsius|fahrenheit|t2m|\bt(mean|min|max|avg)", plain(text)))
