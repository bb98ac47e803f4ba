"""Save and open project files."""

import json
import zipfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from climort_engine import __version__
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError
from climort_engine.common.saving import replacing
from climort_engine.project.project import Project
from climort_engine.project_file.content import Content, content_of, project_from
from climort_engine.project_file.encoding import decode, encode

FORMAT, VERSION = "climort-project", 2
MIGRATIONS: dict[int, Callable[[Content], Content]] = {}
"""For each version from 2 on, what turns its content into the next version's."""
_LARGEST_UNPACKED = 8 * 2**30


def save_project(project: Project, path: str | Path) -> None:
    """Write the data, the runs and the results that are up to date. The file is replaced whole or not at all."""
    with (
        replacing(Path(path)) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):

        def store_array(array: Array) -> str:
            name = f"arrays/{len(archive.filelist)}.npy"
            with archive.open(name, "w", force_zip64=array.nbytes > 2**30) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)
            return name

        archive.writestr("manifest.json", json.dumps({"format": FORMAT, "version": VERSION, "climort": __version__}))
        archive.writestr("project.json", json.dumps(encode(content_of(project), store_array), allow_nan=False))


def open_project(path: str | Path) -> Project:
    """Read a project with its results. Nothing is computed again, and no other file is needed."""
    path = Path(path)
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"{path} cannot be opened ({error.strerror}). Check its name and its folder.") from None
    try:
        with file, zipfile.ZipFile(file) as archive:
            return _read(archive, path.name)
    except (_NewerVersion, MemoryError):
        raise
    except Exception:
        # Damage can surface as nearly any error of zlib, JSON, NumPy or a record's constructor.
        raise InputError(
            f"{path.name} is damaged, or is not a Climort project. Open an earlier copy, or import the data again."
        ) from None


class _NewerVersion(InputError):
    pass


def _read(archive: zipfile.ZipFile, name: str) -> Project:
    if sum(each.file_size for each in archive.filelist) > _LARGEST_UNPACKED:
        raise ValueError(name)
    manifest = json.loads(archive.read("manifest.json"))
    if manifest["format"] != FORMAT:
        raise ValueError(name)
    if manifest["version"] > VERSION:
        raise _NewerVersion(
            f"{name} was saved by a newer Climort ({manifest.get('climort', 'unknown')}, project format "
            f"{manifest['version']}), and this is {__version__}. Install the newer version to open it."
        )

    @cache
    def load_array(member: str) -> Array:
        with archive.open(member) as file:
            array = np.lib.format.read_array(file, allow_pickle=False)
            # The checksum is only checked at the member's end.
            if file.read(1):
                raise ValueError(member)
        return array

    if manifest["version"] == 1:
        from climort_engine.project_file.version_1.migration import migrated

        content = migrated(json.loads(archive.read("analysis.json")), load_array, manifest["climort"])
    else:
        content = decode(json.loads(archive.read("project.json")), load_array)
    for version in range(max(manifest["version"], 2), VERSION):
        content = MIGRATIONS[version](content)
    return project_from(content)
