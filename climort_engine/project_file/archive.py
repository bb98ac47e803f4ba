"""Save and open project files."""

import json
import zipfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from climort_engine import __version__
from climort_engine.analysis import PREVIOUS_STAGE, Analysis, Result
from climort_engine.answer.result import Answer
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError
from climort_engine.common.saving import replacing
from climort_engine.common.settings import RECOMMENDABLE, Settings
from climort_engine.data.dataset import Dataset
from climort_engine.data.inputs import Scenario
from climort_engine.files.reading import Reading
from climort_engine.fitted.fit import Fit
from climort_engine.project.recommend import Advice
from climort_engine.project_file.records import Decoder, Encoder
from climort_engine.projection.result import Projection
from climort_engine.validation.result import Validation

FORMAT, VERSION = "climort-project", 2
MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {
    1: lambda content: content | {"following": [], "versions": {}}
}
"""For each earlier version, what turns its analysis.json into the next version's."""
_RESULT_TYPES = {
    "data": Dataset,
    "fit": Fit,
    "validation": Validation,
    "waves": Validation,
    "projection": Projection,
    "advice": Advice,
    "answer": Answer,
}
_LARGEST_UNPACKED = 8 * 2**30


def save_project(analysis: Analysis, path: str | Path) -> None:
    """Write the data, the settings and the results that are up to date. The file is replaced whole or not at all."""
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
        encoder = Encoder(store_array)
        content = {name: encoder.encode(getattr(analysis, name)) for name in ("settings", "readings", "scenarios")}
        results = {stage: analysis.current(stage) for stage in PREVIOUS_STAGE}
        content["results"] = {stage: encoder.encode(each) for stage, each in results.items() if each is not None}
        content["versions"] = {stage: analysis.results[stage].version for stage in content["results"]}
        content["following"] = sorted(analysis.following)
        archive.writestr("analysis.json", json.dumps(content | {"records": encoder.records}, allow_nan=False))


def open_project(path: str | Path) -> Analysis:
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


def _read(archive: zipfile.ZipFile, name: str) -> Analysis:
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
    content = json.loads(archive.read("analysis.json"))
    for version in range(manifest["version"], VERSION):
        content = MIGRATIONS[version](content)

    @cache
    def load_array(member: str) -> Array:
        with archive.open(member) as file:
            array = np.lib.format.read_array(file, allow_pickle=False)
            # The checksum is only checked at the member's end.
            if file.read(1):
                raise ValueError(member)
        return array

    decode = Decoder(content["records"], load_array).decode
    analysis = Analysis(
        tuple(_as(Reading, each) for each in decode(content["readings"])),
        tuple(_as(Scenario, each) for each in decode(content["scenarios"])),
        _as(Settings, decode(content["settings"])),
        following=RECOMMENDABLE.intersection(content["following"]),
    )
    for stage, result in content["results"].items():
        value = _as(_RESULT_TYPES[stage], decode(result))
        analysis = analysis.with_result(
            stage, Result(value, analysis.inputs_of(stage), content["versions"].get(stage, manifest["climort"]))
        )
    return analysis


def _as(kind: type, value: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError(value)
    return value
