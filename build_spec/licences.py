"""Gather the licences of the libraries that the executable contains."""

import re
import sys
import sysconfig
import tomllib
from importlib.metadata import Distribution, distribution
from pathlib import Path

from packaging.requirements import Requirement

_QT = """\
Climort uses Qt and Qt for Python (PySide6) under the GNU Lesser General Public License, version 3
(https://www.gnu.org/licenses/lgpl-3.0.html, which adds to https://www.gnu.org/licenses/gpl-3.0.html).
They are unchanged, and are separate files in the program's folder, which you may replace.
Their source is at https://download.qt.io/official_releases/ and the notices of the libraries within Qt
are at https://doc.qt.io/qt-6/licenses-used-in-qt.html."""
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


def licence_text(root: Path) -> str:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    python = next((each.read_text(encoding="utf-8") for each in places if each.exists()), "PSF License, version 2")
    lesser_gpl = Path(__file__).with_name("qt-licence.txt").read_text(encoding="utf-8")
    parts = {"Qt": f"{_QT}\n\n{lesser_gpl}", f"Python {sys.version.split()[0]}": python}
    parts |= {f"{each.name} {each.version}": _terms(each) for each in needed(root)}
    return "\n\n".join(f"{'=' * 78}\n{name}\n{'=' * 78}\n\n{text}" for name, text in parts.items()) + "\n"
