"""Find the value columns, and what each one's heading adds to its coordinates."""

import re

from climort_engine.common.messages import listed
from climort_engine.files.choices import TEMPERATURES, Answer, Question
from climort_engine.files.grid import Grid
from climort_engine.files.layout.death_list import repeats_dates
from climort_engine.files.layout.layout import Columns, Layout
from climort_engine.files.layout.sample import Sample
from climort_engine.files.layout.weather_columns import weather_columns
from climort_engine.files.providers import Provider
from climort_engine.files.spelling import climate_headings as weather
from climort_engine.files.spelling.age_labels import UNKNOWN_AGE, age_of, as_meant
from climort_engine.files.spelling.age_series import YOUNGEST_TOP_AGE, gaps_in
from climort_engine.files.spelling.count_headings import SOME_DEATHS, count_variable, is_any_value, names
from climort_engine.files.spelling.dates import year_within
from climort_engine.files.spelling.heading_series import with_ages_in_full, with_sexes_in_full, with_years_in_full
from climort_engine.files.spelling.headings import is_mark, is_other_figure, role_of, unit_of
from climort_engine.files.spelling.lexicon import words_of
from climort_engine.files.spelling.numbers import is_missing, is_number
from climort_engine.files.spelling.words import is_total, sex_of
from climort_engine.places.names import is_place

_YEARS = range(1900, 2101)


def named_values(
    layout: Layout, sample: Sample, texts: dict[int, str], kind: str, provider: Provider
) -> tuple[str, Columns]:
    """The columns whose headings say what they hold."""
    across, columns = (
        weather_columns(layout, sample, texts, provider)
        if kind == "climate"
        else _count_columns(layout, texts, kind, provider)
    )
    if not any(map(sample.texts, columns)) and any(map(sample.texts, texts.keys() - columns.keys())):
        across, columns = "none", {}
    if provider.repeated_headings:
        first_with = {texts[c]: c for c in reversed(columns)}
        columns = {
            c: {"variable": provider.repeated_headings[first_with[texts[c]] != c]} | each for c, each in columns.items()
        }
    wanted = TEMPERATURES if kind == "climate" else (kind, "rate") if kind == "population" else (kind,)
    if any(each.get("variable", wanted[0]) in (*wanted, "unstated") for each in columns.values()):
        return across, columns
    return "none", columns | {c: {} for c, text in texts.items() if is_any_value(text)}


def _count_columns(layout: Layout, texts: dict[int, str], kind: str, provider: Provider) -> tuple[str, Columns]:
    texts = _spelt_out(layout, texts, kind)
    said = {c: dict(found) for c, text in texts.items() if (found := count_variable(text))}
    said |= {c: {"variable": kind} for c, text in texts.items() if provider.roles.get(text.lower()) == kind}
    said |= {
        c: {"sex": text} for c, text in texts.items() if c not in said and len(text) > 1 and sex_of(text) == "both"
    }
    said = _borne_out(layout, _with_digits_read(said), texts)
    said = _of_known_years(layout, said) if kind == "population" else said
    if {age_of(each["age"]) for each in said.values() if "age" in each} == {UNKNOWN_AGE}:
        # With no ages beside it, "Unknown" is a sex if there are sexes, and otherwise says nothing.
        has_sexes = any("sex" in each for each in said.values())
        said = {
            c: {"sex": "unknown"} if "age" in each else each
            for c, each in said.items()
            if has_sexes or "age" not in each
        }
    roles = [role for role in ("age", "sex") if any(role in each for each in said.values())]
    if spread := [role for role in roles if role not in layout.keys]:
        for each in said.values():
            if each.pop("total", None) or each.get("variable") == kind or "sex" in each or "age" in each:
                each |= {role: each.get(role, "total") for role in spread}
        beside = {c: each for c, each in said.items() if each.get("variable", kind) != kind and spread == ["sex"]}
        return spread[0], {c: each for c, each in said.items() if spread[0] in each} | beside
    whole = {c: each for c, each in said.items() if not each.keys() & {"age", "sex"}}
    named = {c: each for c, each in whole.items() if "variable" in each}
    if not (any(each["variable"] == kind for each in named.values()) or any(map(is_any_value, texts.values()))):
        others = [text for c, text in texts.items() if c not in whole and not (is_other_figure(text) or role_of(text))]
        # Beside headings that may be places, a total is theirs.
        named |= whole if not any(map(is_place, others)) else {}
    columns: Columns = {
        c: {role: each[role] for role in ("variable", "year") if role in each} for c, each in named.items()
    }
    return "year" if any("year" in each for each in columns.values()) else "none", columns


def _spelt_out(layout: Layout, texts: dict[int, str], kind: str) -> dict[int, str]:
    texts = with_sexes_in_full(with_ages_in_full(texts))
    is_dated = layout.keys.keys() & {"year", "season", "date", "week_end", "week_start"}
    if kind == "deaths" and layout.has_time and not is_dated and (dated := with_years_in_full(texts)) != texts:
        layout.remarks.append("the numbers that end its headings are read as years")
        return dated
    return texts


def _with_digits_read(said: Columns) -> Columns:
    """deaths_2064 beside deaths_6574 is of ages, and deaths_2019 beside deaths_2020 of a year."""
    digits = {each["digits"] for each in said.values() if "digits" in each and "age" not in each}
    groups = [group for each in said.values() if "digits" not in each and (group := age_of(each.get("age", "")))]
    gaps = {f"{gap.first:02}{gap.last:02}" for gap in gaps_in(groups)}
    are_years = all(int(text) in _YEARS for text in digits) and gaps.isdisjoint(digits)
    for each in said.values():
        if text := each.pop("digits", ""):
            each |= {"year": text} if are_years or "age" in each else {"age": f"{text[:2]}-{text[2:]}"}
    return said


def _of_known_years(layout: Layout, said: Columns) -> Columns:
    """A column with no year is of the others' one year, and cannot be placed among several."""
    years = {each["year"] for each in said.values() if "year" in each}
    if not years or layout.keys.keys() & {"date", "year", "week_end", "week_start"}:
        return said
    if len(years) == 1:
        return {c: {"year": min(years)} | each for c, each in said.items()}
    layout.unread |= {c: "under no year" for c, each in said.items() if "year" not in each}
    return {c: each for c, each in said.items() if "year" in each}


def _borne_out(layout: Layout, said: Columns, texts: dict[int, str]) -> Columns:
    """One heading that could be an age or a sex proves nothing: it needs its fellows."""
    for each in said.values():
        if (single := age_of(each.get("age", ""))) and 0 < single.first == single.last:
            each["age"] = single.label
    ages = {each["age"] for each in said.values() if "age" in each}
    if all(age.isdecimal() for age in ages) and not _run_like_ages(sorted(map(int, ages))):
        said = {c: each for c, each in said.items() if "age" not in each or ("variable" in each and len(ages) == 1)}
        for each in said.values():
            each.pop("age", None)
    elif len(bare := {age for age in ages if age.isdecimal()}) < 3:
        groups = [group for age in ages - bare if (group := age_of(age))]
        # After 90-95, 95 is the next group.
        top = max(group.last for group in groups) if as_meant(groups)[0] else None
        stray = {age for age in bare if any(each.first <= int(age) <= each.last for each in groups) and int(age) != top}
        said = {c: each for c, each in said.items() if each.get("age") not in stray}
    if len({each["sex"] for each in said.values() if "sex" in each}) == 1:
        said = {c: each for c, each in said.items() if "sex" not in each or len(texts[c]) > 2}
    if len({each["year"] for each in said.values() if "year" in each}) == 1 and layout.keys.keys() & {"date", "year"}:
        for each in said.values():
            each.pop("year", None)
    return said


def _run_like_ages(numbers: list[int]) -> bool:
    """Single years, or the starts of groups. Others, such as 5, 12, 18 and 60, mark groups that overlap."""
    if len(numbers) < 3 or numbers[-1] < YOUNGEST_TOP_AGE:
        return False
    return numbers[-1] - numbers[0] < 1.2 * len(numbers) or all(each % 5 == 0 or each in (1, 18) for each in numbers)


def unnamed_values(layout: Layout, grid: Grid, texts: dict[int, str], kind: str) -> tuple[str, Columns]:
    """With no heading that names the values, they need other evidence: names of places, or the table's title."""
    sample = Sample(grid, layout.first)
    numeric = {
        c: text
        for c, text in texts.items()
        if sample.mostly(c, lambda cell: is_number(cell) or is_missing(cell), 0.6)
        and any(map(is_number, sample.texts(c)))
        and not (is_other_figure(text) or role_of(text) or is_mark(text))
    }
    if not numeric:
        return "none", {}
    as_regions = {c: region_heading(text, kind) for c, text in numeric.items()}
    if "region" not in layout.keys and _are_places(as_regions, sample):
        return "region", as_regions
    whole = [c for c, text in numeric.items() if kind != "deaths" or not SOME_DEATHS.search(text)]
    is_alone = len(whole) == 1 and (len(numeric) == 1 or names(kind, numeric[whole[0]]))
    if is_alone and _is_named_elsewhere(layout, grid, numeric[whole[0]], kind):
        name = layout.column_name(whole[0])
        layout.remarks.append(f"the {kind} figures are taken from {name}, the only column that can hold them")
        year = year_within(numeric[whole[0]]) if kind == "population" and not layout.has_time else None
        return "none", {whole[0]: {"year": str(year)} if year and not layout.has("year") else {}}
    role, noun = ("mean", "temperature") if kind == "climate" else (kind, kind)
    each_a_region = [Answer("Each column is a region", "across", "region")] * ("region" not in layout.keys)
    added = [Answer("Add the columns up", "across", "part")] * (kind != "climate" and len(numeric) > 1)
    each_a_death = [Answer("Each row is one death", "across", "death")] * (
        kind == "deaths" and repeats_dates(layout, grid)
    )
    raise Question(
        f"{grid.place}: no heading plainly names the {noun}. Which column is it?",
        "columns",
        {f"{layout.reference(c)}={role}": text for c, text in numeric.items()},
        others=[*each_a_region, *added, *each_a_death],
        about=list(numeric),
    )


def parts_of_a_sum(layout: Layout, sample: Sample, texts: dict[int, str], kind: str) -> Columns:
    def is_another(text: str) -> bool:
        is_code = not {"code", "cod", "kod", "id"}.isdisjoint(words_of(text))
        is_weather = len(text) > 2 and weather.climate_variable(text)
        return bool(
            is_code or is_weather or is_other_figure(text) or count_variable(text).get("variable", kind) != kind
        )

    parts = [c for c, text in texts.items() if sample.mostly(c, is_number) and not is_another(text)]
    layout.remarks.append(f"the figures are the sum of {listed(map(layout.column_name, parts), 12)}")
    return {c: {} for c in parts}


def _are_places(columns: Columns, sample: Sample) -> bool:
    """Most are known places, and the rest are written as names over figures that vary."""
    labels = {c: each["region"] for c, each in columns.items() if not is_total(each["region"])}
    unknown = [c for c, label in labels.items() if not is_place(label)]
    are_shortened = len(labels) - len(unknown) >= max(3, len(unknown)) and all(
        re.search("[.&,]| [A-Z]", labels[c]) for c in unknown
    )
    return (
        bool(labels)
        and (5 * len(unknown) <= len(labels) or are_shortened)
        and not any(SOME_DEATHS.search(labels[c]) or count_variable(labels[c]) for c in unknown)
        and all(re.fullmatch(r"[^\Wa-z\d_][^\d_]*[^\WA-Z\d_]\D*|[A-Z]{2}\d\w{1,2}", labels[c]) for c in unknown)
        and all(len(set(sample.texts(c))) > 3 for c in unknown)
    )


def _is_named_elsewhere(layout: Layout, grid: Grid, heading: str, kind: str) -> bool:
    titles = [grid.name.split(" in ")[0], grid.sheet, *layout.titles(grid)]
    if kind == "climate":
        is_named = unit_of(heading) in ("C", "F", "K") or any(map(weather.names_temperature, [heading, *titles]))
        return is_named and not weather.is_not_the_air(heading)
    return any(names(kind, text) for text in [heading, *titles])


def region_heading(text: str, kind: str) -> dict[str, str]:
    """Such as "Athens", "Athens_max" or "Deaths Athens"."""
    if kind != "climate":
        name = re.sub(r"[^\W\d_]+", lambda word: "" if names(kind, word[0]) else word[0], text).strip(" _-.:")
        return {"region": name or text}
    name = weather.without_statistic(text)
    if name and (statistic := weather.statistic_within(text)):
        return {"region": name, "variable": statistic}
    return {"region": name if name and is_place(name) else text}
