"""A climate scenario, as the user gave it."""

from dataclasses import dataclass

from climort_engine.files.reading import Reading


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    readings: tuple[Reading, ...]
