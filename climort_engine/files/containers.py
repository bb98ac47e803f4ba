"""Bytes: open a file, and unpack it if it is an archive."""

import gzip
import hashlib
import io
import mmap
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from climort_engine.common.messages import InputError
from climort_engine.files import limits

_NETCDF_STARTS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")
_OLD_EXCEL_START = b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"GRIB": "a GRIB file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
}
_NOT_DATA = (".pdf", ".html", ".htm", ".png", ".jpg", ".json", ".md", ".xml")
_DEEPEST = 3


@dataclass(frozen=True, eq=False)
class Member:
    name: str
    format: str
    """text, workbook or netcdf"""
    content: bytes | Path
    """A NetCDF file stays on disk."""


def unpack(path: Path) -> tuple[list[Member], str]:
    """The file's members, and its SHA-256."""
    try:
        if path.is_dir():
            raise InputError(f"{path.name} is a folder. Choose the files inside it.")
        with path.open("rb") as file:
            if file.read(8).startswith(_NETCDF_STARTS):
                file.seek(0)
                return [Member(path.name, "netcdf", path)], hashlib.file_digest(file, "sha256").hexdigest()
            limits.require_within(path.name, path.stat().st_size, limits.FILE_BYTES, "bytes")
            file.seek(0)
            content = file.read(path.stat().st_size)
    except OSError as error:
        raise InputError(
            f"{path} cannot be opened ({error.strerror}). Check its name, and close it in other programs."
        ) from None
    return _Unpacker().members(path.name, content, 0), hashlib.sha256(content).hexdigest()


@contextmanager
def mapped(content: bytes | Path) -> Iterator[bytes | mmap.mmap]:
    if isinstance(content, bytes):
        yield content
        return
    with content.open("rb") as file:
        view = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    try:
        yield view
    finally:
        view.close()


class _Unpacker:
    def __init__(self) -> None:
        self._unpacked = 0

    def members(self, name: str, content: bytes, depth: int) -> list[Member]:
        if not content or content.isspace():
            raise InputError(f"{name} is empty. Download or save it again.")
        for start, kind in _OTHER_FORMATS.items():
            if content.startswith(start):
                raise InputError(f"{name} is {kind}, which Climort cannot read. Get the data as CSV, Excel or NetCDF.")
        if content.startswith(_NETCDF_STARTS):
            return [Member(name, "netcdf", content)]
        if content.startswith(_OLD_EXCEL_START):
            return [Member(name, "workbook", content)]
        if not content.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
            return [Member(name, "text", content)]
        if depth >= _DEEPEST:
            raise InputError(f"{name} is an archive within archives. Unpack it, and add the files inside.")
        try:
            if content.startswith(b"PK"):
                return self._of_zip(name, content, depth)
            return self.members(name, self._gunzipped(name, content), depth + 1)
        except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
            raise InputError(
                f"{name} is damaged, incomplete or protected by a password. Download or save it again."
            ) from None

    def _count(self, name: str, size: int) -> None:
        self._unpacked += size
        limits.require_within(name, self._unpacked, limits.FILE_BYTES, "bytes when unpacked")

    def _gunzipped(self, name: str, content: bytes) -> bytes:
        parts = []
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
            while part := file.read(2**20):
                self._count(name, len(part))
                parts.append(part)
        return b"".join(parts)

    def _of_zip(self, name: str, content: bytes, depth: int) -> list[Member]:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = archive.infolist()
            limits.require_within(name, len(entries), limits.MEMBERS, "files")
            self._count(name, sum(entry.file_size for entry in entries))
            if {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()):
                return [Member(name, "workbook", content)]
            members = []
            for entry in sorted(entries, key=lambda each: each.filename):
                inner = PurePosixPath(entry.filename)
                wanted = entry.file_size and not inner.name.startswith(".") and "__MACOSX" not in inner.parts
                if wanted and inner.suffix.lower() not in _NOT_DATA:
                    members += self.members(f"{inner.name} in {name}", archive.read(entry), depth + 1)
        if not members:
            raise InputError(f"{name} holds no table. Check that it is the right download.")
        return members
