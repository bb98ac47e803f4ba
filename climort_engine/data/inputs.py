"""A climate scenario, as the user gave it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from climort_engine.common.messages import InputError, listed
from climort_engine.files.reading import Reading

LAST_YEAR = 2150
MOST_WARMING = 15.0
SSPS = {
    "ssp119": ("SSP1-1.9", "very low emissions"),
    "ssp126": ("SSP1-2.6", "low emissions"),
    "ssp245": ("SSP2-4.5", "middling emissions"),
    "ssp370": ("SSP3-7.0", "high emissions"),
    "ssp585": ("SSP5-8.5", "very high emissions"),
}
USUAL_SSPS = ("ssp126", "ssp245", "ssp585")
OBSERVED = "(observed)"
"""What the observed climate is called among the scenarios."""


@dataclass(frozen=True, eq=False)
class Scenario:
    """Climate files, a warming path, or one of the IPCC's."""

    name: str
    readings: tuple[Reading, ...] = ()
    warming: tuple[tuple[float, int], ...] = ()
    """Degrees above the observed climate, each with the year that reaches it."""
    ssp: str = ""

    @classmethod
    def of_ipcc(cls, ssp: str, name: str = "") -> "Scenario":
        code = re.sub(r"\W", "", ssp).lower()
        if code not in SSPS:
            raise InputError(f"The IPCC has no scenario “{ssp}”. Choose from {listed(SSPS)}.")
        return cls(name or SSPS[code][0], ssp=code)

    @classmethod
    def warming_path(cls, name: str, path: str) -> "Scenario":
        """From text such as `2.0@2050` or `1.5@2050,3@2100`."""
        try:
            pairs = [point.split("@") for point in path.split(",")]
            points = tuple((float(degrees), int(year)) for degrees, year in pairs)
        except ValueError:
            points = ()
        possible = all(abs(degrees) <= MOST_WARMING and year <= LAST_YEAR for degrees, year in points)
        if not (points and possible and all(one[1] < other[1] for one, other in pairwise(points))):
            raise InputError(
                f"The warming path of {name} cannot be “{path}”. Write it as 2.0@2050, or as 1.5@2050,3@2100 with "
                f"the years in order, up to {MOST_WARMING:g} degrees and the year {LAST_YEAR}."
            )
        return cls(name, warming=points)

    @property
    def replays_weather(self) -> bool:
        return bool(self.warming or self.ssp)

    @property
    def last_year(self) -> int:
        """Of one that replays the observed weather."""
        return self.warming[-1][1] if self.warming else 2100

    @property
    def warming_text(self) -> str:
        return listed(f"{degrees:+g} °C by {year}".replace("-", "−") for degrees, year in self.warming)


def unusable_name(scenarios: Sequence[Scenario]) -> str:
    """Why the scenarios' names cannot be used; empty when they can."""
    names = [scenario.name for scenario in scenarios]
    if OBSERVED in names:
        return f"A scenario cannot be called {OBSERVED}, which stands for today's climate. Give it another name."
    if len(set(names)) < len(names):
        return f"Two scenarios are both called {max(names, key=names.count)}. Give each its own name."
    return ""


def proposed_name(stem: str) -> str:
    """For a scenario, from its file's name: RCP8.5 for `tas_rcp85_day`."""
    found = set(re.findall(r"(?<![a-z])(rcp|ssp[1-5])[-_ ]?(\d)[._p]?(\d)(?!\d)", stem.lower()))
    if len(found) != 1:
        return stem
    family, whole, tenths = found.pop()
    return f"{family.upper()}{'-' * (family != 'rcp')}{whole}.{tenths}"
