"""Remember how a file was read, for the next one with the same headings."""

import hashlib
import json
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from climort_engine.common.messages import InputError, Notice
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.saving import replacing
from climort_engine.files.choices import MENUS, Choices, Question
from climort_engine.files.reading import Reading
from climort_engine.files.source import Source
from climort_engine.files.spelling.numbers import is_number

_OF_LAYOUT = ("header_row", "columns", "picks", "across")
"""These follow from the headings. A unit or an order of dates may differ, so those serve only if asked again."""
_MOST_REMEMBERED = 200


class Memory:
    def __init__(self, path: Path) -> None:
        self._path = path

    def remember(self, source: Source, reading: Reading) -> None:
        names = (*_OF_LAYOUT, "sheets", *MENUS.keys() - {"sex", "encoding"})
        chosen: dict[str, Any] = {
            name: choice for name in names if (choice := getattr(reading.choices, name)) not in ("", (), None)
        }
        known, key = self._known(), _fingerprint(source, reading.kind, SILENT)
        if key and (known.pop(key, {}) or chosen):
            latest = dict(list(known.items())[-_MOST_REMEMBERED:]) | ({key: chosen} if chosen else {})
            with suppress(OSError, InputError):
                self._path.parent.mkdir(parents=True, exist_ok=True)
                with replacing(self._path) as file:
                    file.write(json.dumps(latest).encode())

    def read(
        self, source: Source, kind: str, read: Callable[[Choices], list[Reading]], progress: Progress
    ) -> list[Reading]:
        """With the earlier answers if they suit, and otherwise as if there were none."""
        known = self._known()
        earlier: dict[str, Any] = {
            name: _tuples(choice)
            for name, choice in (known and known.get(_fingerprint(source, kind, progress), {})).items()
        }
        choices = Choices(**{name: earlier.pop(name) for name in _OF_LAYOUT if name in earlier})
        while True:
            try:
                readings = read(choices)
            except InputError as error:
                if isinstance(error, Question) and error.choice in earlier:
                    choices = replace(choices, **{error.choice: earlier.pop(error.choice)})
                    continue
                if choices == Choices():
                    raise
                return read(Choices())
            said = Notice(f"{source.name} is read with the answers given for an earlier file with the same headings.")
            return (
                [replace(each, notices=(said, *each.notices)) for each in readings]
                if choices != Choices()
                else readings
            )

    def _known(self) -> dict[str, dict[str, Any]]:
        try:
            return {key: dict(chosen) for key, chosen in json.loads(self._path.read_bytes()).items()}
        except (OSError, ValueError, TypeError, AttributeError):
            return {}


def _tuples(choice: Any) -> Any:
    return tuple(map(_tuples, choice)) if isinstance(choice, list) else choice


def _fingerprint(source: Source, kind: str, progress: Progress) -> str:
    """Of each sheet's first full row of words, and its place. Years in headings move on from file to file."""
    headings = []
    with suppress(InputError):
        member = next(source.members(progress))
        for grid in source.grids(member, "", progress) if member.format != "netcdf" else ():
            rows = [grid.row(at) for at in range(min(len(grid.codes), 60))]
            words = [sum(bool(text) and not is_number(text) for text in row) for row in rows]
            at = next(at for at, count in enumerate(words) if 2 * count > max(words) or not max(words))
            headings.append([int(grid.row_numbers[at]), [re.sub(r"(19|20)\d\d", "", text) for text in rows[at]]])
    return hashlib.sha256(json.dumps([kind, headings]).encode()).hexdigest() if headings else ""
