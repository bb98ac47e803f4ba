"""The columns whose headings say which weather they hold."""

import re

import numpy as np

from climort_engine.common.messages import listed
from climort_engine.files.choices import TEMPERATURES, VARIABLES
from climort_engine.files.layout.layout import Columns, Layout
from climort_engine.files.layout.sample import Sample
from climort_engine.files.providers import Provider
from climort_engine.files.spelling import climate_headings as weather
from climort_engine.files.spelling.headings import unit_of
from climort_engine.files.spelling.numbers import number_of
from climort_engine.places.names import is_place

_BY_CASE = {"T": "mean", "Tm": "min", "TM": "max"}
_TIME_OF_DAY = re.compile(r"temp.*[._](night|morn|eve)|night.*temp")


def weather_columns(layout: Layout, sample: Sample, texts: dict[int, str], provider: Provider) -> tuple[str, Columns]:
    # A program that meets a heading twice numbers the second.
    texts = {c: base if (base := re.sub(r"\.\d$", "", text)) in texts.values() else text for c, text in texts.items()}
    if countries := _by_country(texts):
        return "region", countries
    if any(_TIME_OF_DAY.search(text.lower()) for text in texts.values()):
        texts = {c: text for c, text in texts.items() if not re.search(r"[._]day$|^day[ _]", text.lower())}
    said = {}
    for c, text in texts.items():
        role = provider.roles.get(text.lower())
        if (role or provider.only_roles) and role not in VARIABLES["climate"]:
            continue
        if found := {"variable": role} if role else weather.climate_variable(text):
            said[c] = dict(found)
        elif (match := re.fullmatch(provider.with_model, text)) and (found := weather.climate_variable(match[1])):
            said[c] = found | {"part": match[2]}
            layout.parts_are = "model"
    if {"T", "Tm", "TM"} <= set(texts.values()):
        said |= {c: {"variable": _BY_CASE[text], "measure": "air"} for c, text in texts.items() if text in _BY_CASE}
    measures = {each.get("measure") for each in said.values()}
    if {"utci", "air"} <= measures:
        layout.remarks.append("it has both UTCI and air temperature, and UTCI is used")
        said = {c: each for c, each in said.items() if each.get("measure") != "air"}
    means, unstated = ([c for c, each in said.items() if each["variable"] == name] for name in ("mean", "unstated"))
    if means and unstated:
        # A code such as Tg may stand for something else, and is then seldom filled in.
        fullest = [max(len(sample.texts(c)) for c in columns) for columns in (means, unstated)]
        said = {c: each for c, each in said.items() if c not in (means if 2 * fullest[0] < fullest[1] else unstated)}
    # The same temperature may be given in two units.
    in_celsius = {each["variable"] for c, each in said.items() if unit_of(texts[c]) == "C"}
    said = {
        c: each
        for c, each in said.items()
        if each["variable"] not in in_celsius or unit_of(texts[c]) == "C" or not _is_in_other_unit(sample, c, texts[c])
    }
    if not any(each["variable"] in (*TEMPERATURES, "unstated") for each in said.values()):
        said |= _qualified_temperatures(layout, {c: text for c, text in texts.items() if c not in said})
    return "none", said | _in_order_of_size(
        layout, sample, [c for c in said if said[c]["variable"] == "unstated"], texts
    )


def _by_country(texts: dict[int, str]) -> Columns:
    """Such as DE_temperature, where the code could pass for a little word."""
    coded = {c: match for c, text in texts.items() if (match := re.fullmatch(r"([A-Z]{2})_(temp\w*|t2m)", text))}
    said = {c: {"region": match[1]} | weather.climate_variable(match[2]) for c, match in coded.items()}
    codes = {each["region"] for each in said.values()}
    are_countries = len(codes) > 1 and codes.isdisjoint({"TX", "MX", "LO", "HI"}) and all(map(is_place, codes))
    return {c: each for c, each in said.items() if "variable" in each and are_countries}


def _in_order_of_size(layout: Layout, sample: Sample, columns: list[int], texts: dict[int, str]) -> Columns:
    """Three columns under one heading, of which one always lies between the others."""
    cells = [sample.texts(c) for c in columns]
    if len(columns) != 3 or len({texts[c] for c in columns}) > 1 or len(set(map(len, cells))) > 1 or len(cells[0]) < 10:
        return {}
    # A row above may give each a station of its own.
    above = sample.row(layout.header - 1)
    if len({above[c] for c in columns if above and not weather.statistic_within(above[c])}) > 1:
        return {}
    figures = np.array([[number_of(text.replace(",", "."), "point") for text in each] for each in cells])
    order = np.argsort(figures[:, 0])
    if not (np.isfinite(figures).all() and (np.diff(figures[order], axis=0) > 0).all()):
        return {}
    # Stations at three heights keep their distance, and a day's range does not.
    if np.ptp(figures, axis=0).std() < 0.5:
        return {}
    layout.remarks.append("going by their sizes, its three temperatures are the minimum, mean and maximum")
    return {
        columns[at]: {"variable": name, "measure": "air"}
        for at, name in zip(order, ("min", "mean", "max"), strict=True)
    }


def _is_in_other_unit(sample: Sample, column: int, heading: str) -> bool:
    return unit_of(heading) in ("F", "K") or sample.mostly(column, re.compile(r"[23]\d\d[.,]\d+").fullmatch)


def _qualified_temperatures(layout: Layout, texts: dict[int, str]) -> Columns:
    """Headings that name the temperature among other words, if those are the same in all of them."""
    said = {c: found for c, text in texts.items() if (found := weather.qualified_temperature(text, short_codes=True))}
    # Codes of two letters turn up by chance, but not the minimum's and the maximum's together.
    if not {"min", "max"} <= {each["variable"] for each in said.values()}:
        said = {c: found for c, text in texts.items() if (found := weather.qualified_temperature(text))}
    if len({each.pop("part") for each in said.values()}) != 1:
        return {}
    layout.remarks.append(f"the air's temperature is taken from {listed(map(layout.column_name, said))}")
    return said
