"""Sort a scenario's files into the runs of climate models, whatever order they came in."""

import re
from collections.abc import Callable, Sequence
from itertools import combinations
from pathlib import PurePath

import numpy as np
import pandas as pd

from climort_engine.common.messages import InputError, listed
from climort_engine.files.choices import TEMPERATURES
from climort_engine.files.reading import Reading

_LONGEST_JOIN = pd.Timedelta(days=31)

_Members = list[list[Reading]]


def members_of(readings: Sequence[Reading]) -> _Members:
    """Files belong to one run unless they name different runs, or give the same thing for the same place and time.

    Runs are sorted, so that a path meets the same one under every scenario.
    """
    if len(readings) == 1:
        return [list(readings)]
    files = _Files(readings)
    by_model = _grouped(files.ordered, lambda each: each.model)
    unnamed = [each for each in files.ordered if not each.model]
    # A file that names no run, and is no rival of a named one, may be a part of it.
    if any(not files.rivals([each], run) for each in unnamed for run in by_model if run[0].model):
        members = files.split(files.ordered)
    else:
        members = [member for run in by_model for member in files.split(run)]
    return sorted((sorted(member, key=lambda each: not each.model) for member in members), key=lambda run: run[0].model)


class _Files:
    def __init__(self, readings: Sequence[Reading]) -> None:
        self.ordered = sorted(readings, key=lambda each: (each.model, each.name, _fingerprint(each)))
        self._spans = {each: _spans(each) for each in readings}

    def rivals(self, some: Sequence[Reading], others: Sequence[Reading]) -> bool:
        return any(_overlap(self._spans[one], self._spans[other]) for one in some for other in others)

    def split(self, files: list[Reading]) -> _Members:
        for members in ([files], [[each] for each in files]):
            if self._is_sound(members):
                return members
        words = {each: _words(each.name) for each in files}
        by_name = {}
        for place in range(min(map(len, words.values()))):
            word = {each: words[each][place] for each in files}
            # A bare number may only count downloads.
            if all(re.search(r"[^\W\d]", each) for each in word.values()):
                members = _grouped(files, word.__getitem__)
                if self._is_sound(members) and len({self._held(member) for member in members}) == 1:
                    by_name[frozenset(map(frozenset, members))] = members
        if len(by_name) == 1:
            return next(iter(by_name.values()))
        raise InputError(
            f"{listed([each.name for each in files])} hold more than one climate run, and do not say which files "
            "belong together. Start the names of each run's files with a word of its own, as in runA_past.csv and "
            "runA_future.csv, and add them again; a file that several runs share needs a copy for each. "
            "Or make each run a scenario of its own."
        )

    def _is_sound(self, members: _Members) -> bool:
        """No run gives anything twice, and no two could be parts of one."""
        return not any(
            len({each.model for each in member} - {""}) > 1
            or any(self.rivals([one], [other]) for one, other in combinations(member, 2))
            for member in members
        ) and all(self.rivals(*pair) for pair in combinations(members, 2))

    def _held(self, member: Sequence[Reading]) -> frozenset[tuple[str, str]]:
        return frozenset(key for each in member for key in self._spans[each].index)


def _grouped(files: Sequence[Reading], key: Callable[[Reading], str]) -> _Members:
    return [[each for each in files if key(each) == value] for value in sorted(set(map(key, files)))]


def _words(name: str) -> list[str]:
    return re.split(r"[_ ]+", PurePath(name).stem.casefold())


def _fingerprint(reading: Reading) -> list[float]:
    """Orders files of the same name. A checksum would change with the order of their rows."""
    return [round(float(reading.table[name].sum()), 3) for name in sorted(reading.table.columns[2:])]


def _spans(reading: Reading) -> pd.DataFrame:
    """The first and last date of each variable in each region."""
    table = reading.table
    given = [name for name in table.columns[2:] if table[name].notna().any()] or TEMPERATURES[:1]
    return pd.concat({name: table[table[name].notna()].groupby("region")["date"].agg(["min", "max"]) for name in given})


def _overlap(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    one, other = one.align(other, join="inner")
    common = np.minimum(one["max"], other["max"]) - np.maximum(one["min"], other["min"])
    return bool(len(common) and (common > _LONGEST_JOIN).any())
