"""Match regions across files. The deaths' names lead."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from climort_engine.common.messages import Fix, InputError, Notice, listed
from climort_engine.common.settings import Settings
from climort_engine.common.text import plain, squashed
from climort_engine.files.reading import UNNAMED, Reading, file_names
from climort_engine.files.spelling.words import tokens

_MATCH_SETTINGS = ("population_of", "climate_of", "scenario_of", "where")


def paired_with(name: str, pairs: Sequence[str]) -> str:
    """From pairs written name=other. A name may itself hold an equals sign."""
    return next((pair.removeprefix(f"{name}=").strip() for pair in pairs if pair.startswith(f"{name}=")), "")


class Regions:
    """The regions of the deaths, each with every name that it goes by, sorted by their names in the files."""

    def __init__(
        self, other_names: Mapping[str, Sequence[str]], settings: Settings, labels: Mapping[str, str] | None = None
    ) -> None:
        """Results carry the `labels`, which play no part in matching. By default they are the names to show."""
        self.in_file = sorted(other_names)
        self._own_names = other_names
        self.shown = {name: paired_with(name, settings.rename) or name for name in self.in_file}
        self.labels = labels or self.shown
        self.names = {
            name: [*dict.fromkeys(filter(None, [name, self.shown[name], *other_names[name]]))] for name in self.in_file
        }
        asked = set(settings.regions)
        self.unknown = sorted(asked.difference(*self.names.values()))
        self.used = [name for name in self.in_file if not asked or asked & set(self.names[name])]

    @classmethod
    def of_deaths(
        cls, deaths: Sequence[Reading], settings: Settings, label: Callable[[int], str] | None = None
    ) -> "Regions":
        aliases = {name: alias for reading in deaths for name, alias in reading.aliases.items()}
        other_names = {region: [aliases.get(region, "")] for reading in deaths for region in reading.regions}
        return cls(
            other_names, settings, {name: label(r) for r, name in enumerate(sorted(other_names))} if label else None
        )

    def without_labels(self, settings: Settings, files: Sequence[Reading]) -> Settings:
        """The same settings, without the new names that are only labels.

        A new name stays if it could match a region to one of these files, or if it calls for a notice or a refusal.
        """
        offered, taken = offered_names(files), Counter(self.shown.values())
        spellings = {squashed(name) for pair in offered.items() for name in pair}
        unnamed = _unnamed_among(offered)
        in_file = {}
        for name, shown in self.shown.items():
            own = [name, *self._own_names[name]]
            is_new = name not in offered or squashed(shown) not in map(squashed, own)
            matches = is_new and (squashed(shown) in spellings or any(_mentions(file, [shown]) for file in unnamed))
            if shown != name and taken[shown] == 1 and shown not in self.shown and not matches:
                in_file[shown] = name

        def by_file_name(pair: str) -> str:
            shown = next((shown for shown in in_file if pair.startswith(f"{shown}=")), None)
            return in_file[shown] + pair.removeprefix(shown) if shown else pair

        dropped = tuple(f"{name}=" for name in in_file.values())
        return settings.changed(
            {name: list(map(by_file_name, getattr(settings, name))) for name in _MATCH_SETTINGS}
            | {"regions": [in_file.get(name, name) for name in settings.regions]}
            | {"rename": [pair for pair in settings.rename if not pair.startswith(dropped)]}
        )

    def require_sound(self, source: str) -> tuple[str, ...]:
        if self.unknown:
            raise InputError(
                f"{source} has no region called {listed(self.unknown)}. Choose from {listed(self.in_file, most=20)}.",
                fix=Fix("Use all regions", (("regions", ()),)),
            )
        shown = tuple(self.shown[name] for name in self.used)
        if len(set(shown)) < len(shown):
            raise InputError(f"Two regions are both called {max(shown, key=shown.count)}. Give each a name of its own.")
        return tuple(self.labels[name] for name in self.used)

    def matches(self, readings: Sequence[Reading], told: Sequence[str] = ()) -> dict[str, str]:
        """For each region of the deaths, its name in these files; empty where none was found."""
        offered = offered_names(readings)
        by_spelling = {squashed(each): name for name, alias in offered.items() for each in (alias, name)} | {"": ""}
        by_spelling.pop(squashed(UNNAMED), None)
        found, unnamed = {}, _unnamed_among(offered)
        for region, names in self.names.items():
            chosen = [each for name in names if (each := paired_with(name, told))]
            exact = [name for name in chosen or names if name in offered]
            loose = [by_spelling.get(squashed(name), "") for name in chosen or names]
            by_file = [name for name in unnamed if _mentions(name, names)]
            alone = list(offered) if len(offered) == len(self.used) == 1 and region in self.used and not chosen else []
            found[region] = next(filter(None, exact + loose + by_file + alone), "")
        return found

    def tables(
        self, readings: Sequence[Reading], told: Sequence[str], setting: str
    ) -> tuple[list[Reading], list[Notice]]:
        """The readings with only the regions in use, under their labels."""
        readings, source = _with_unnamed_apart(readings), file_names(readings)
        if (
            len(self.used) == 1
            and not told
            and not self.matches(readings)[self.used[0]]
            and len({r for each in readings for r in each.regions if not r.startswith(UNNAMED)}) <= 1
        ):
            readings = [replace(each, table=each.table.assign(region=self.used[0])) for each in readings]
        found = self.matches(readings, told)
        if missing := [region for region in self.used if not found[region]]:
            others = tuple(region for region in self.used if found[region])
            where = "under “Scenario matches”" if setting == "scenario_of" else "under “Which regions?”"
            raise InputError(
                f"{source} has nothing for {listed(self.labels[region] for region in missing)}, "
                f"only for {listed(offered_names(readings))}. "
                f"Say which belongs to which ({where}, or with {setting}={missing[0]}=NAME), "
                "or leave the region out.",
                fix=Fix("Use the matched regions", (("regions", others),)) if others else None,
            )
        offered = offered_names(readings)
        unnamed = _unnamed_among(offered)
        wanted = [
            (self.labels[region], name)
            for region in self.used
            for name in self._members(unnamed, region, found[region])
        ]
        renamed = []
        for reading in readings:
            rows_of = reading.table.groupby("region").indices
            if parts := [(label, rows_of[name]) for label, name in wanted if name in rows_of]:
                labels, rows = zip(*parts, strict=True)
                table = reading.table.drop(columns="region").take(np.concatenate(rows)).reset_index(drop=True)
                table.insert(0, "region", pd.Index(labels).repeat(list(map(len, rows))))
                renamed.append(replace(reading, table=table))
        guessed = [
            f"{found[region]} for {self.labels[region]}"
            for region in self.used
            if not any(paired_with(name, told) for name in self.names[region])
            and not {found[region], offered[found[region]]} & set(self.names[region])
        ]
        return renamed, [
            Notice(f"{source}: regions were matched though their names differ ({listed(guessed)}).")
        ] if guessed else []

    def _members(self, unnamed: Sequence[str], region: str, match: str) -> list[str]:
        """Files of minima and maxima that are both named after the region belong together."""
        return list(
            dict.fromkeys(
                [match, *(name for name in unnamed if match in unnamed and _mentions(name, self.names[region]))]
            )
        )


def _unnamed_among(names: Iterable[str]) -> list[str]:
    return [name for name in names if name.startswith(f"{UNNAMED} (")]


def _mentions(file_name: str, names: Sequence[str]) -> bool:
    words = f" {' '.join(tokens(plain(file_name.removeprefix(UNNAMED))))} "
    return any(f" {' '.join(tokens(plain(name)))} " in words for name in names if squashed(name))


def _with_unnamed_apart(readings: Sequence[Reading]) -> list[Reading]:
    return [
        replace(each, table=each.table.assign(region=f"{UNNAMED} ({PurePath(each.name).stem})"))
        if each.regions == [UNNAMED]
        else each
        for each in readings
    ]


def offered_names(readings: Sequence[Reading]) -> dict[str, str]:
    """The regions in these files, with their other names. A file that names none is known by its own name."""
    return {name: each.aliases.get(name, "") for each in _with_unnamed_apart(readings) for name in each.regions}
