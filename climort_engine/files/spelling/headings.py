"""What a column's heading says the column holds."""

import re
from functools import lru_cache

from climort_engine.common.ages import ALL_AGES
from climort_engine.files.spelling.age_labels import age_of
from climort_engine.files.spelling.words import plain, sex_of, squashed, tokens, unbracketed, word_set

_ROLES = {
    "region": "region regions regionname regioncode regionid geo geography geopoliticalentity area areaname areacode "
    "refarea "
    "country countrycode countryname popcode iso3 state jurisdiction jurisdictionofoccurrence province county "
    "district city "
    "cityname citycode town place placename location locationid locationname site station stationname stationid "
    "stationsid "
    "staid stn name municipality nuts nuts2 nuts3 nutsid entity territory territorio bundesland land kreis stadt ort "
    "gebiet "
    "regio regione regiao provincia comune ciudad pays ville departement gemeente περιοχη",
    "age": "age ages agegroup agegroups agegrp agegp ageclass ageband agerange agecategory agecat agebracket "
    "ageinyears ageyears "
    "ageattimeofdeath ageatdeath alter altersgruppe altersklasse altervonbis leeftijd leeftijdsgroep eta classeeta "
    "classedieta "
    "edad grupodeedad idade grupoetario groupedage classedage tranchedage ηλικια",
    "sex": "sex sexes gender geschlecht sexe sesso sexo geslacht φυλο",
    "week": "week weeks weekno weeknr weeknum weeknumber weekofyear isoweek isoweeknumber yearweek isoyearweek "
    "weekyear "
    "calendarweek mmwrweek epiweek wk kw kalenderwoche woche semaine semana settimana εβδομαδα",
    "week_end": "weekending weekended weekend weekenddate weekendingdate weekendingon endweek endofweek enddate "
    "dateend "
    "periodend weekendingfriday weekendingsaturday weekendingsunday wochenende",
    "week_start": "weekstart weekstarting weekstartdate weekstartingdate weekbeginning weekcommencing weekof startweek "
    "startofweek startdate datestart periodstart wochenbeginn",
    "date": "date dates datetime timestamp time timeperiod period refdate validtime localdate dateofdeath deathdate "
    "yyyymmdd "
    "datum messdatum sterbedatum zeit data fecha periode periodo ημερομηνια",
    "year": "year years yr yyyy isoyear mmwryear epiyear calendaryear jahr jaar annee anno ano ετος",
    "month": "month mo mm mon monat maand mois mese mes",
    "day": "day dy dd dayofmonth tag dag jour giorno dia",
    "day_of_year": "doy dayofyear yday",
    "hour": "hour hr hh timeofday stunde uur heure ora hora",
    "variable": "element variable parameter datatype statistic",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
_COUNTS = {
    "deaths": word_set(
        "deaths death dead died dth mortality sterbefalle gestorbene todesfalle deces decessi morti defunciones "
        "muertes "
        "fallecidos obitos overledenen sterfte θανατοι"
    ),
    "population": word_set(
        "population pop popn inhabitants residents exposure exposures bevolkerung einwohner popolazione poblacion "
        "populacao bevolking habitants πληθυσμος"
    ),
}
_COUNT_FILLER = word_set(
    "number no nr num n of all cause causes weekly daily count counts observed registered size mid estimate estimates "
    "in "
    "thousands resident anzahl nombre de aantal"
)
_ANY_VALUE = word_set(
    "value values obsvalue observationvalue datavalue count n number wert valeur valore valor waarde observednumber"
)
_STATISTICS = {
    "mean": word_set("mean avg average ave mittel moyenne media gemiddelde"),
    "min": word_set("min minimum low lowest minima minimale"),
    "max": word_set("max maximum high highest maxima massima maximale"),
}
_AIR = word_set("t temp temperature temperatur temperatura temperatuur lufttemperatur tair ta t2m 2t tas tdb at")
_AIR_CODES = {
    "mean": word_set("tg tm tmk tavg tave tmean tmed tmoy tmp tttu meantemp avgtemp airtemp"),
    "min": word_set("tn tnk tmin tmn tasmin mn2t mint mintemp tempmin"),
    "max": word_set("tx txk tmax tmx tasmax mx2t maxt maxtemp tempmax"),
}
_CLIMATE_FILLER = word_set(
    "daily hourly day air 2m 2 m c f k deg degc degf degrees celsius fahrenheit kelvin in near surface adjust"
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
# Whole words only: Ukraine is not rain, and Windsor is not wind.
_OTHER_FIGURES = word_set(
    "precip precipitation prcp rain rainfall snow snowfall wind windspeed humidity pressure sun sunshine cloud "
    "cloudcover dew dewpoint radiation evaporation evapotranspiration apparent soil rate rates ratio percent "
    "percentage share excess expected average pr rr tp pp ss sd cc hu lat lon latitude longitude elevation id souid "
    "index nr flag q qn unnamed"
)
_UNITS = {
    "F": r"[°º] ?f\b|[(\[_ ]f[)\]]?$|fahrenheit|deg(rees?)?[ _]?f\b",
    "K": r"(^|[(\[_ ])k[)\]]?$|kelvin|deg(rees?)?[ _]?k\b",
    "tenths": r"0[.,]1 ?[°º]? ?c|tenths",
    "C": r"[°º] ?c\b|(^|[(\[_ ])c[)\]]?$|celsius|deg(rees?)?[ _]?c\b",
    "km/h": r"km/?h",
    "mph": r"mp/?h",
    "knots": r"\b(kn|kt|knots)\b",
    "thousands": r"thousand|\b1[ ,.]?000s?\b|['(]000|^ths$",
}


@lru_cache(maxsize=20_000)
def role_of(heading: str) -> str:
    """Eurostat writes `geo\\TIME_PERIOD` and `geo: Geopolitical entity`."""
    return _ROLE_OF.get(squashed(re.split(r"[\\:]", unbracketed(heading))[0]), "")


def unit_of(label: str) -> str:
    return next((unit for unit, form in _UNITS.items() if re.search(form, label.lower())), "")


def is_any_value(heading: str) -> bool:
    return squashed(unbracketed(heading).split(":")[0]) in _ANY_VALUE


def names_population(text: str) -> bool:
    return not _COUNTS["population"].isdisjoint(tokens(plain(text)))


def is_other_figure(heading: str) -> bool:
    """A number that is plainly not what is wanted, such as rainfall or a rate."""
    return plain(heading) == "x" or not _OTHER_FIGURES.isdisjoint(re.findall(r"[^\W\d_]+", plain(heading)))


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
    words = set(tokens(label.replace("tasadjust", "tas"))) - _CLIMATE_FILLER
    air = _AIR.union(*_AIR_CODES.values())
    if not words or words - air.union(*_STATISTICS.values(), {"utci"}):
        return {}
    measure = "utci" if "utci" in plain(heading) else "air" if words & air else ""
    return {"variable": statistic_within(heading) or "unstated", "measure": measure}


@lru_cache(maxsize=20_000)
def count_variable(heading: str) -> dict[str, str]:
    """What a heading such as "Total deaths", "deaths_4564", "Males 85+" or "R0_14" says."""
    label = unbracketed(heading)
    if coded := re.fullmatch(r"([dr])(\d+_\d+|\d+p|total)", label):
        return {"variable": "deaths" if coded[1] == "d" else "rate", "age": coded[2]}
    if re.search(r"rate|%|\bper\b", plain(heading)):
        return {}
    found: dict[str, str] = {}

    def take(match: re.Match[str]) -> str:
        word = match[0]
        if variable := next((name for name, words in _COUNTS.items() if word in words), ""):
            found["variable"] = variable
        elif (sex := sex_of(word)) in ("male", "female") or word in ("both", "persons"):
            found["sex"] = sex
        elif word not in _COUNT_FILLER and word != "sexes":
            return word
        return " "

    rest = label if age_of(label) else re.sub(r"[^\W\d_]+", take, label).strip(" _-.,:")
    rest = re.sub(r"^[xa](?=\d)", "", rest.replace(".", " ")).strip()
    if found and (joined := re.fullmatch(r"(\d\d)(\d\d)", rest)) and age_of(f"{joined[1]}-{joined[2]}"):
        rest = f"{joined[1]}-{joined[2]}"
    if rest in ("", "ages"):
        return found
    age = age_of(rest)
    return {} if age is None else found | ({"total": "all"} if age == ALL_AGES else {"age": rest})
