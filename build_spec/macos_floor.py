"""The oldest macOS that Climort's binaries will load on. A wheel's name can promise an older one than its files do."""

import struct
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from packaging.requirements import Requirement

Version = tuple[int, int]

# No netCDF4 that works with NumPy 2 runs on less with Apple's processors, nor do the NumPy and SciPy that pip prefers.
OLDEST: Version = (14, 0)
# pip takes the wheels for the newest macOS that the building machine allows.
_BUILDER = "macosx_26_0"
_PROCESSORS = {0x0100000C: "arm64", 0x01000007: "x86_64"}
_THIN, _FAT = b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe"
# Where the version lies within LC_VERSION_MIN_MACOSX and LC_BUILD_VERSION.
_VERSION_AT = {0x24: 8, 0x32: 12}


def dotted(version: Version) -> str:
    return f"{version[0]}.{version[1]}"


def declared(binary: bytes, start: int = 0) -> dict[str, Version]:
    """The oldest macOS for each processor in a Mach-O file. Any other file has none."""
    if binary.startswith(_FAT, start):
        (count,) = struct.unpack_from(">I", binary, 4)
        offsets = [struct.unpack_from(">I", binary, 16 + 20 * n)[0] for n in range(count)]
        return {name: version for offset in offsets for name, version in declared(binary, offset).items()}
    if binary.startswith(_THIN, start):
        processor, _, _, commands = struct.unpack_from("<4I", binary, start + 4)
        at = start + 32
        for _ in range(commands):
            kind, size = struct.unpack_from("<2I", binary, at)
            if kind in _VERSION_AT and processor in _PROCESSORS:
                _, minor, major = struct.unpack_from("<BBH", binary, at + _VERSION_AT[kind])
                return {_PROCESSORS[processor]: (major, minor)}
            at += size
    return {}


def most_demanding(files: Iterable[tuple[str, bytes]], processor: str) -> tuple[Version, str]:
    """The macOS that all of these files load on, and one file that needs it."""
    return max(((declared(binary).get(processor, (0, 0)), name) for name, binary in files), default=((0, 0), ""))


def in_wheel(wheel: Path) -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(wheel) as archive:
        yield from ((name, archive.read(name)) for name in archive.namelist())


def check_app(app: Path, processor: str) -> None:
    """Python and the libraries that it brings come from the building machine, and so are checked only here."""
    files = (path for path in app.rglob("*") if path.is_file() and not path.is_symlink())
    needed, name = most_demanding(((path.name, path.read_bytes()) for path in files), processor)
    if needed > OLDEST:
        sys.exit(
            f"{name} needs macOS {dotted(needed)}, but the app promises {dotted(OLDEST)}. "
            "Build with the pinned libraries and a Python from python.org."
        )


def pins() -> list[str]:
    """pip would judge the markers by the system that it runs on."""
    lines = Path(__file__).with_name("constraints.txt").read_text(encoding="utf-8").splitlines()
    return [
        f"{each.name}{each.specifier}"
        for each in (Requirement(line) for line in lines if not line.startswith("#"))
        if not each.marker or each.marker.evaluate({"sys_platform": "darwin"})
    ]


def main() -> int:
    too_new = False
    for processor in _PROCESSORS.values():
        print(f"{processor}, for macOS {dotted(OLDEST)}:", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"]
            pip += ["--platform", f"{_BUILDER}_{processor}", "--dest", folder]
            if subprocess.call([*pip, *pins()]):
                return 1
            for wheel in sorted(Path(folder).glob("*macosx*.whl")):
                needed, name = most_demanding(in_wheel(wheel), processor)
                too_new |= needed > OLDEST
                print(f"  {dotted(needed):>5}  {wheel.name}" + f"  TOO NEW: {name}" * (needed > OLDEST))
    return int(too_new)


if __name__ == "__main__":
    sys.exit(main())
