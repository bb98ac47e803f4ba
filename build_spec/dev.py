"""Set up, run, test and package Climort with nothing but Python installed.

python build_spec/dev.py setup           make .venv with the pinned versions
python build_spec/dev.py run [ARGS]      open the window, or pass ARGS to the batch command
python build_spec/dev.py test [ARGS]     run the tests; ARGS go to pytest
python build_spec/dev.py lint            ruff, mypy and the import contracts
python build_spec/dev.py benchmark NAME  run tests/benchmarks/NAME.py
python build_spec/dev.py package         build this platform's executable in dist/
python build_spec/dev.py smoke [KIND]    run the whole job with the executable, the wheel or a git install
python build_spec/dev.py macos_floor     check that the pinned macOS wheels load on the oldest macOS promised
python build_spec/dev.py screenshots     renew the manual's pictures
python build_spec/dev.py manual          renew the manual's table of settings
python build_spec/dev.py live_services   check Eurostat and NASA POWER, over the network
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from collections.abc import Callable
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CONSTRAINTS = ROOT / "build_spec" / "constraints.txt"
VENV = ROOT / ".venv"
TOOLS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = TOOLS / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)

# Each library that Qt's wheels expect of the system, with its Debian and Fedora package.
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL"),
    "libGL.so.1": ("libgl1", "mesa-libGL"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
}


def call(*command: str | Path, cwd: Path = ROOT) -> int:
    return subprocess.call([str(part) for part in command], cwd=cwd)


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_qt_libraries() -> None:
    missing = {library: packages for library, packages in QT_LIBRARIES.items() if not can_load(library)}
    if not missing:
        return
    if shutil.which("apt-get"):
        command = "apt-get update && apt-get install -y " + " ".join(debian for debian, _ in missing.values())
    elif shutil.which("dnf"):
        command = "dnf install -y " + " ".join(fedora for _, fedora in missing.values())
    else:
        print("Qt needs these libraries. Install them with your package manager:", *missing, file=sys.stderr)
        return
    is_root = sys.platform != "win32" and os.geteuid() == 0
    if not is_root or call("sh", "-c", command) != 0:
        print(f"Qt needs some system libraries. Install them with:\n\n    sudo sh -c '{command}'\n", file=sys.stderr)


def setup() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Climort needs Python 3.11 or later. Get it from python.org, then run this command again.")
    if sys.platform == "linux":
        install_qt_libraries()
    recipe = CONSTRAINTS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    stamp = VENV / "climort-setup"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing Climort's libraries into .venv. This takes a few minutes, once.", file=sys.stderr)
    try:
        venv.create(VENV, with_pip=True, clear=not PYTHON.exists(), symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not make .venv ({error}). On Debian or Ubuntu: sudo apt-get install python3-venv")
    if call(PYTHON, "-m", "pip", "install", "--quiet", "--constraint", CONSTRAINTS, "--editable", ".[dev]") != 0:
        sys.exit("The libraries could not be installed. Check the network connection and run this command again.")
    stamp.write_text(wanted)


def lint(_: list[str]) -> int:
    checks = (("ruff", "check", "."), ("ruff", "format", "--check", "."), ("mypy",), ("lint-imports",))
    return max(call(TOOLS / name, *arguments) for name, *arguments in checks)


def run(arguments: list[str]) -> int:
    return call(PYTHON, ROOT / "main.py", *arguments, cwd=Path.cwd())


def test(arguments: list[str]) -> int:
    return call(
        PYTHON, "-m", "pytest", *(arguments or ["-q", "-n", "auto", "--dist", "loadfile", "--no-loadscope-reorder"])
    )


def benchmark(arguments: list[str]) -> int:
    names = sorted(path.stem for path in (ROOT / "tests" / "benchmarks").glob("*.py") if path.stem != "measure")
    if not arguments or arguments[0] not in names:
        sys.exit(f"Name a benchmark: {', '.join(names)}")
    return call(PYTHON, "-m", f"tests.benchmarks.{arguments[0]}", *arguments[1:])


def tool(name: str, arguments: list[str]) -> int:
    return call(PYTHON, "-m", f"build_spec.{name}", *arguments)


def main(arguments: list[str]) -> int:
    commands: dict[str, Callable[[list[str]], int]] = {
        "setup": lambda _: 0,
        "run": run,
        "test": test,
        "lint": lint,
        "benchmark": benchmark,
    }
    tools = ("package", "smoke", "macos_floor", "screenshots", "manual", "live_services")
    commands |= {name: partial(tool, name) for name in tools}
    if not arguments or arguments[0] not in commands:
        print(__doc__, file=sys.stderr)
        return 2
    setup()
    return commands[arguments[0]](arguments[1:])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
