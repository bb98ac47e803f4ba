"""What a heading says of a column that is not a value: its role, or its unit."""

import re
from functools import lru_cache

from climort_engine.common.text import plain, squashed
from climort_engine.files.spelling.count_headings import COUNTS
from climort_engine.files.spelling.words import spaced, unbracketed, word_set

_ROLES = {
    "region": "region regions regnames geo geography geopoliticalentity area refarea subarea country popcode iso3 "
    "iso3c state jurisdiction province county district city town place location site station stations staid stn name "
    "municipality nuts nuts1 nuts2 nuts3 entity territory territorio bundesland land kreis stadt ort gebiet regio "
    "regios regione regiao provincia comune ciudad pays pais ville departement departamento gemeente kanton canton "
    "comunidadesautonomas estacion estacao stazione poste nomusuel regionname regioncode regionid areaname areacode "
    "countrycode countryname cityname citycode placename locationid locationname stationname stationid stationsid "
    "nutsid omrade zone περιοχη",
    "subdivision": "comuna commune municipio distrito concelho ward parish borough tract postcode zip barrio bezirk "
    "arrondissement kommun kommune",
    "age": "age ages agegroup agegroups agegrp agegp ageclass ageband agerange agecategory agecat agebracket "
    "ageinyears ageyears agegrpstart agestart agefrom alter altersgruppe altersgruppen altersklasse altersjahre "
    "altervonbis leeftijd leeftijdsgroep leeftijdop31december eta edad idade faixaetaria grupoetario alder ika vek "
    "wiek groupedage classedage tranchedage classedieta ηλικια",
    "age_span": "ageinterval agegrpspan agespan agewidth",
    "age_end": "ageend ageto agemax maxage ageupper",
    "sex": "sex sexes gender geschlecht sexe sesso sexo geslacht kon kjonn kjønn køn sukupuoli pohlavi plec φυλο",
    "week": "week weeks weekno weeknr weeknum weeknumber weekofyear woy isoweek isoweeknumber yearweek isoyearweek "
    "weekyear calendarweek mmwrweek epiweek wk kw kalenderwoche woche semaine semana settimana vecka uke uge viikko "
    "tyden tydzien εβδομαδα",
    "week_end": "weekending weekended weekend weekenddate weekendingdate weekendingon endweek endofweek enddate "
    "dateend periodend ending endend weekendingfriday weekendingsaturday weekendingsunday wochenende",
    "week_start": "weekstart weekstarting weekstartdate weekstartingdate weekbeginning weekcommencing weekof "
    "startweek startofweek startdate datestart periodstart beginning commencing wochenbeginn",
    "date": "date dates datetime timestamp time timeperiod period refdate validtime localdate deathdate dod yyyymmdd "
    "aaaammjj yearmoda datum messdatum sterbedatum zeit data fecha periode perioden periodo dato tid stichtag quarter "
    "representativtdygn datedeces dtobito ημερομηνια",
    "year": "year years yr yyyy isoyear mmwryear epiyear calendaryear jahr jaar annee anno ano ar vuosi rok ετος",
    "season": "season saison",
    "month": "month mo mm mon monat maand mois mese mes manad",
    "day": "day dy dd dayofmonth tag dag jour giorno dia",
    "day_of_year": "doy dayofyear yday",
    "hour": "hour hr hh timeofday stunde uur heure ora hora",
    "variable": "element variable parameter datatype statistic",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
_FILLER = word_set(
    "code codes id cd dt tx nr no num number label txt text desc nom nombre nome codigo cod of at in de del di do da d "
    "the and iso mmwr epi calendar local lst utc reference ref registration registered occurrence residence residencia "
    "resident administrative group groups grp grupo grupos groupe class classe band category last birthday"
)
_TOGETHER = {
    frozenset(roles.split()): role
    for roles, role in {
        "week year": "week",
        "week date": "week",
        "date year": "date",
        "date hour": "date",
        "date day": "date",
        "week week_end": "week_end",
        "date week week_end": "week_end",
        "week week_start": "week_start",
        "date week week_start": "week_start",
        "age year": "age",
    }.items()
}
# Whole words only: Ukraine is not rain, and Windsor is not wind.
_OTHER_FIGURES = word_set(
    "precip precipitation prcp rain rainfall snow snowfall wind windspeed humidity pressure sun sunshine cloud "
    "cloudcover dew dewpoint radiation evaporation evapotranspiration apparent soil grass water sea rate rates ratio "
    "percent percentage share excess expected average baseline forecast predicted lower upper previous cumulative "
    "births density ozone holiday pr rr tp pp ss sd cc hu lat lon latitude longitude elevation id souid index nr flag "
    "q qn unnamed"
)
_UNITS = {
    "F": r"[°º] ?f\b|[(\[_ ]f[)\]]?$|fahrenheit|deg(rees?)?[ _]?f\b|^tmpf$",
    "K": r"(^|[(\[_ ])k[)\]]?$|kelvin|deg(rees?)?[ _]?k\b",
    "tenths": r"0[.,]1 ?([°º]|deg(rees?)?)? ?c|1/10 ?°|tenths",
    "C": r"[°º] ?c\b|(^|[(\[_ ])c[)\]]?$|celsius|deg(rees?)?[ _]?c\b",
    "km/h": r"km/?h",
    "mph": r"mp/?h",
    "knots": r"\b(kn|kt|knots)\b",
}


@lru_cache(maxsize=20_000)
def role_of(heading: str) -> str:
    """Every word must bear the role out. Eurostat writes `geo\\TIME_PERIOD` and `geo: Geopolitical entity`."""
    label = re.split(r"[\\:]", unbracketed(spaced(heading)))[0]
    without_footnote = re.sub(r"(?<=[a-z]{8})\d$", "", squashed(label))
    if role := _ROLE_OF.get(squashed(label)) or _ROLE_OF.get(without_footnote):
        return role
    words = [word for word in re.findall(r"[^\W_]+", re.sub(r"\w+[- ]year (?=age)", "", label)) if word not in _FILLER]
    # "Week of death" is a week, and "deaths in week" is not. Nor is "place of death" a region.
    own = words[:1] + [word for word in words[1:] if word not in COUNTS["deaths"]]
    if len(own) == 2 and own[0] in COUNTS["deaths"] and _ROLE_OF.get(own[1]) in ("date", "year"):
        own = own[1:]
    roles = {_ROLE_OF.get(word, "") for word in own}
    if len(roles - {"region"}) == 1 and "name" in own:
        roles.discard("region")
    if roles == {"region"} and own != words and own[0] in ("place", "location", "site", "ort"):
        return ""
    return min(roles) if len(roles) == 1 else _TOGETHER.get(frozenset(roles), "")


def unit_of(label: str) -> str:
    return next((unit for unit, form in _UNITS.items() if re.search(form, label.lower())), "")


def is_other_figure(heading: str) -> bool:
    """A number that is plainly not what is wanted, such as rainfall or a rate."""
    return plain(heading) == "x" or not _OTHER_FIGURES.isdisjoint(re.findall(r"[^\W\d_]+", plain(spaced(heading))))


def is_mark(heading: str) -> bool:
    """Of a column that says how good the values are."""
    return bool(re.search(r"flag|marking|attributes|status|qualit|kvalit|^q_|footnote", plain(heading)))
