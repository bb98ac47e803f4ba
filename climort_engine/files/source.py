"""Files that were opened, kept so that they can be interpreted again under other choices."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from climort_engine.common.progress import Progress
from climort_engine.files.containers import Member, unpack
from climort_engine.files.grid import Grid
from climort_engine.files.providers import unpacked, with_codes_spelt_out
from climort_engine.files.text_table import text_grid
from climort_engine.files.workbook import workbook_grids


def runs_of(paths: Sequence[Path]) -> list[list[Path]]:
    """NetCDF files whose names differ only in their dates are one series, such as ERA5-HEAT's file a day."""
    runs: dict[object, list[Path]] = {}
    for path in dict.fromkeys(paths):
        is_netcdf = path.suffix.lower() in (".nc", ".nc4")
        runs.setdefault(
            (path.parent, re.sub(r"(19|2[0-3])\d\d[\d_-]*", "", path.name)) if is_netcdf else path, []
        ).append(path)
    return list(runs.values())


class Source:
    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = sorted(paths)
        self.name = self.paths[0].name + (f" and {len(paths) - 1:,} more" if len(paths) > 1 else "")
        self.checksums: dict[str, str] = {}
        self._members: dict[Path, list[Member]] = {}
        self._grids: dict[tuple[Member, str], list[Grid]] = {}

    def members(self, progress: Progress) -> Iterator[Member]:
        for done, path in enumerate(self.paths):
            progress.step(done / len(self.paths), f"Reading {self.name}")
            if path not in self._members:
                self._members[path], self.checksums[path.name] = unpack(path)
            yield from self._members[path]

    def grids(self, member: Member, encoding: str, progress: Progress) -> list[Grid]:
        if (member, encoding) not in self._grids:
            assert isinstance(member.content, bytes)
            if member.format == "workbook":
                grids = workbook_grids(member.name, member.content, progress)
            else:
                grids = [text_grid(member.name, member.content, encoding, progress)]
            self._grids[member, encoding] = [with_codes_spelt_out(unpacked(grid)) for grid in grids if grid.codes.size]
        return self._grids[member, encoding]
