"""What a file holds besides, or instead of, the kind of data that it was given for."""

from contextlib import suppress

from climort_engine.common.messages import InputError
from climort_engine.common.progress import SILENT, Progress
from climort_engine.files.account import COLUMNS, LEFT_OUT, amount_of
from climort_engine.files.choices import Choices
from climort_engine.files.providers import top_text
from climort_engine.files.read import read
from climort_engine.files.reading import KEYS, Reading
from climort_engine.files.source import Source
from climort_engine.files.spelling.climate_headings import climate_variable


def climate_beside_deaths(source: Source, progress: Progress = SILENT) -> Reading | None:
    """The temperatures in a file of deaths, if a heading names them and they need no answer."""
    with suppress(InputError):
        for member in (each for each in source.members(progress) if each.format != "netcdf"):
            headings = (
                "|".join(top_text(grid)[:5000] for grid in source.grids(member, "", progress))
                .replace("\n", "|")
                .split("|")
            )
            if any(climate_variable(text).get("measure") for text in headings if len(text) > 2):
                return read(source, "climate", Choices(), progress)
    return None


def read_as_another_kind(source: Source, kind: str, progress: Progress = SILENT) -> Reading | None:
    """Only if one kind alone accounts for every column with no question, which leaves nothing to guess."""
    whole = []
    for other in (each for each in KEYS if each != kind):
        with suppress(InputError):
            reading = read(source, other, Choices(), progress)
            whole += [reading] * (reading.account is None or not amount_of(reading.account, COLUMNS, LEFT_OUT))
    return whole[0] if len(whole) == 1 else None
