"""Stop where a table's own labels say that its figures are not those that are wanted."""

import re

from climort_engine.common.messages import InputError
from climort_engine.common.text import plain
from climort_engine.files.choices import Choices, Question
from climort_engine.files.layout.cells import Cells
from climort_engine.files.layout.stated import constant_labels, titles, unit_labels
from climort_engine.files.spelling.climate_headings import climate_variable, names_temperature, qualified_temperature
from climort_engine.files.spelling.count_headings import count_variable, names
from climort_engine.files.spelling.lexicon import WORDS, words_of
from climort_engine.files.spelling.words import unbracketed

_NOT_COUNTED = {
    "deaths": WORDS["other"]["derived"] - {"media"} | {"rate", "rates", "ratio", "percent", "percentage"},
    "population": frozenset({"density", "growth", "share", "percent", "percentage", "ratio", "rate", "change"}),
}
_OTHER_EVENTS = re.compile(r"\b(live ?births|births|marriages|naissances|nacimientos|lebendgeborene)\b")
_NOT_THE_AIR = re.compile(r"dew ?point|wet.bulb|\b(grass|soil|sea|water)( \w+)? temp|temperature anomal")
_OTHER_WEATHER = re.compile(r"rainfall|precipitation|wind speed|humidity|pressure|sunshine|radiation|niederschlag")
_LONGEST_LABEL = 80


def require_counts(cells: Cells, kind: str, choices: Choices) -> None:
    for label, _ in unit_labels(cells):
        if plain(label).startswith(("pc", "percent", "rate", "rt", "per ", "%")):
            raise InputError(
                f"{cells.grid.place} holds figures in “{label}”, and counts are needed. Download the numbers of {kind}."
            )
    if choices.columns or any("variable" in each for each in cells.layout.values.values()) or not cells.layout.values:
        return
    picked = {value for _, value in choices.picks}
    labels = [text for text in constant_labels(cells) if len(text) < _LONGEST_LABEL and text not in picked]
    others = [text for text in labels if _is_another_figure(text, kind)]
    if others and not any(count_variable(text).get("variable") == kind for text in {*labels, *picked} - {*others}):
        raise _are_they(cells, kind, f"every row says “{others[0]}”", f"They are the {kind}")


def _is_another_figure(label: str, kind: str) -> bool:
    if not names(kind, label):
        return bool(_OTHER_EVENTS.search(plain(label)))
    return "%" in label or not _NOT_COUNTED[kind].isdisjoint(
        words_of(unbracketed(label) if kind == "population" else label)
    )


def require_air_temperature(cells: Cells, choices: Choices) -> None:
    """For values whose own headings do not say what they are."""
    layout = cells.layout
    if (
        choices.columns
        or choices.unit
        or "variable" in layout.keys
        or any(map(_is_air, (layout.headings[c] for c in layout.values)))
    ):
        return
    labels = [
        text
        for text in (*titles(cells)[:3], *constant_labels(cells))
        if len(text) < 2 * _LONGEST_LABEL and not text.lower().startswith("source")
    ]
    temperatures = [text for text in labels if names_temperature(text)]
    others = [
        text
        for text in temperatures or labels
        if (_NOT_THE_AIR if temperatures else _OTHER_WEATHER).search(plain(text))
    ]
    if others and not any(
        _is_air(text) or re.search("air temp|rain|precip|temperature and", plain(text)) for text in temperatures
    ):
        raise _are_they(cells, "mean", f"it says “{others[0][:_LONGEST_LABEL]}”", "They are the air's temperature")


def _is_air(text: str) -> bool:
    return bool(climate_variable(text) or qualified_temperature(text))


def require_deaths_of_one_day(cells: Cells, choices: Choices) -> None:
    """For rows that are dated day by day."""
    headings = [cells.layout.headings[column] for column in cells.layout.values]
    weekly = [text for text in headings if re.search(r"weekly|\b7[ -]?days?\b", plain(text).replace("_", " "))]
    if weekly and not choices.columns:
        raise _are_they(
            cells, "deaths", f"it has a row for each day, under “{weekly[0]}”", "They are each day's deaths"
        )


def _are_they(cells: Cells, kind: str, doubt: str, confirmation: str) -> Question:
    column = next(iter(cells.layout.values))
    wanted = "air temperatures" if kind == "mean" else "numbers of deaths" if kind == "deaths" else "numbers of people"
    # Where the columns are periods or places, each is one of the values.
    role = kind if len(cells.layout.values) == 1 else "value"
    text = f"{cells.grid.place}: {doubt}. Get {wanted}, unless that is what these are."
    return Question(text, "columns", {f"{cells.layout.reference(column)}={role}": confirmation}, about=[column])
