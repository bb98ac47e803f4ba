"""Gather the licences of the libraries and data that the executable contains."""

import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Iterable
from importlib.metadata import Distribution, distribution
from pathlib import Path

from packaging.requirements import Requirement

_QT = """\
Climort uses Qt and Qt for Python (PySide6) under the GNU Lesser General Public License, version 3,
which adds to the GNU General Public License, version 3. Both are given below, as LGPL-3 and GPL-3.
They are unchanged, and are separate files in the program's folder, which you may replace.
Their source is at https://download.qt.io/official_releases/ and the notices of the libraries within Qt
are at https://doc.qt.io/qt-6/licenses-used-in-qt.html."""
_DATA = """\
Climort's tables of places and warming are selected, summarised or computed from the sources below, whose
makers do not endorse them. GeoNames (https://www.geonames.org) is used under the Creative Commons
Attribution 4.0 licence (https://creativecommons.org/licenses/by/4.0/)."""
_NATIVE = """\
These come within Python, Qt and netCDF4, though not all of them on every system. They are unchanged.
The source of libiconv, which is a separate file that you may replace, is at https://ftp.gnu.org/gnu/libiconv/.
This software is based in part on the work of the Independent JPEG Group."""
# The licences that wheels leave out, as each library's own release words them.
_NOTICES = Path(__file__).with_name("notices")
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


def needed(root: Path) -> list[Distribution]:
    """Climort's dependencies, and theirs."""
    waiting = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    found: dict[str, Distribution] = {}
    while waiting:
        requirement = Requirement(waiting.pop())
        if not requirement.marker or requirement.marker.evaluate({"extra": ""}):
            library = distribution(requirement.name)
            if library.name.lower() not in found:
                found[library.name.lower()] = library
                waiting += library.requires or []
    return [found[name] for name in sorted(found)]


def _terms(library: Distribution) -> str:
    files = [
        each for each in library.files or [] if _LICENCE_FILE.search(str(each)) and each.suffix not in (".py", ".pyc")
    ]
    stated = [*library.metadata.get_all("License-Expression", []), *library.metadata.get_all("License", [])]
    texts = [Path(each.locate()).read_text(encoding="utf-8", errors="replace") for each in files]
    return "\n\n".join(dict.fromkeys(each.strip() for each in (*stated, *texts)))


def _sections(parts: dict[str, str]) -> str:
    return "".join(f"{'=' * 78}\n{name}\n{'=' * 78}\n\n{text.rstrip()}\n\n" for name, text in parts.items())


def licence_text(root: Path) -> str:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    python = next((each.read_text(encoding="utf-8") for each in places if each.exists()), "PSF License, version 2")
    credits = (root / "resources" / "world" / "README.md").read_text(encoding="utf-8")
    parts = {"Data": f"{_DATA}\n\n{credits}", "Qt": _QT, f"Python {sys.version.split()[0]}": python}
    parts |= {f"{each.name} {each.version}": _terms(each) for each in needed(root)}
    parts["Libraries within libraries"] = _NATIVE
    notices = sorted(_NOTICES.glob("*.txt"), key=lambda path: path.stem.lower())
    return _sections(parts | {path.stem: path.read_text(encoding="utf-8") for path in notices})


def system_licence_text(libraries: Iterable[str]) -> str:
    """A Linux build also takes libraries from the building machine. Debian and Ubuntu can say whose they are."""
    if not shutil.which("dpkg-query"):
        print("The licences of the system's libraries are gathered only on Debian and Ubuntu.", file=sys.stderr)
        return ""
    search = ["dpkg-query", "--search", *(f"*/{name}" for name in libraries)]
    owners = subprocess.run(search, capture_output=True, text=True).stdout.splitlines()
    files = {name: Path("/usr/share/doc", name, "copyright") for name in sorted(o.split(":")[0] for o in owners)}
    texts = {name: path.read_text(encoding="utf-8", errors="replace") for name, path in files.items() if path.exists()}
    return _sections({f"{name} (from the system)": text for name, text in texts.items()})
