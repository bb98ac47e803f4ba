"""Build this platform's executable and what users download, in dist/. It is signed when keys are given."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from build_spec import macos_floor, sign_windows
from build_spec.licences import licence_text, system_licence_text
from climort_engine import __version__

ROOT = Path(__file__).resolve().parent.parent
GENERATED, DIST = ROOT / "build" / "generated", ROOT / "dist"
FOLDER = DIST / "climort"
_LICENCES = GENERATED / "THIRD-PARTY-LICENCES.txt"


def run(*command: str | Path, waits: tuple[float, ...] = ()) -> None:
    """Each of `waits` is the seconds before a further try."""
    for wait in (0, *waits):
        time.sleep(wait)
        # Not check=True, whose message would print any password among the arguments.
        if not subprocess.call([str(part) for part in command], cwd=ROOT):
            return
    sys.exit(f"{Path(command[0]).name} failed.")


def make_icons() -> None:
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(1024, 1024, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icons" / "climort.svg")).render(painter)
    image.save(str(GENERATED / "climort.png"))
    for suffix in ("ico", "icns"):
        Image.open(GENERATED / "climort.png").save(GENERATED / f"climort.{suffix}")


def finish_windows() -> None:
    shutil.copy(_LICENCES, FOLDER)
    options = ["/Q", f"/DVersion={__version__}", f"/DRoot={ROOT}"]
    if sign_windows.can_sign():
        for program in FOLDER.glob("*.exe"):
            sign_windows.sign(program)
        # Only Inno Setup can reach the uninstaller. To it, $q is a quotation mark and $f the file.
        options += ["/DSigned", f"/Sclimort=$q{sys.executable}$q $q{sign_windows.__file__}$q $f"]
    shutil.make_archive(str(DIST / f"Climort-{__version__}-windows-portable"), "zip", DIST, FOLDER.name)
    compiler = shutil.which("iscc") or Path(os.environ["PROGRAMFILES(X86)"], "Inno Setup 6", "ISCC.exe")
    if not Path(compiler).exists():
        sys.exit("The portable zip is in dist. For the installer, install Inno Setup 6.3 or later and run this again.")
    run(compiler, *options, ROOT / "build_spec" / "windows.iss")


def finish_macos() -> None:
    """PyInstaller has already signed the app, if there is an identity."""
    macos_floor.check_app(DIST / "Climort.app", platform.machine())
    image = DIST / f"Climort-{__version__}-macos-{platform.machine()}.dmg"
    with tempfile.TemporaryDirectory() as contents:
        run("ditto", DIST / "Climort.app", Path(contents, "Climort.app"))
        Path(contents, "Applications").symlink_to("/Applications")
        shutil.copy(_LICENCES, contents)
        # hdiutil fails with "Resource busy" while macOS is still scanning the new files.
        options = ("-volname", "Climort", "-srcfolder", contents, "-format", "UDZO", "-ov")
        run("hdiutil", "create", *options, image, waits=(5, 15, 30, 60))
    if identity := os.environ.get("MACOS_SIGNING_IDENTITY"):
        run("codesign", "--sign", identity, "--timestamp", image)
    if identity and (account := os.environ.get("APPLE_ID")):
        keys = (
            "--apple-id",
            account,
            "--team-id",
            os.environ["APPLE_TEAM_ID"],
            "--password",
            os.environ["APPLE_PASSWORD"],
        )
        run("xcrun", "notarytool", "submit", image, *keys, "--wait")
        run("xcrun", "stapler", "staple", image)


def finish_linux() -> None:
    # Qt's are stripped already, and strip breaks the libraries that wheels have patched and keep in *.libs.
    libraries = [path for path in FOLDER.rglob("*.so*") if not path.is_symlink()]
    run(
        "strip",
        "--strip-unneeded",
        *(path for path in libraries if ".cpython-" in path.name or "libpython" in path.name),
    )
    for path in (_LICENCES, GENERATED / "climort.png", ROOT / "build_spec" / "add-to-desktop.sh"):
        shutil.copy(path, FOLDER)
    with (FOLDER / _LICENCES.name).open("a", encoding="utf-8") as file:
        file.write(system_licence_text(path.name for path in libraries if path.parent.name == "_internal"))
    shutil.copy(FOLDER / _LICENCES.name, FOLDER / "_internal")
    run("tar", "-czf", DIST / f"Climort-{__version__}-linux-{platform.machine()}.tar.gz", "-C", DIST, FOLDER.name)


def main() -> None:
    GENERATED.mkdir(parents=True, exist_ok=True)
    make_icons()
    _LICENCES.write_text(licence_text(ROOT), encoding="utf-8")
    # Without these, PyInstaller only warns when a macOS app cannot be signed, and never checks the signature.
    os.environ.update(PYINSTALLER_STRICT_BUNDLE_CODESIGN_ERROR="1", PYINSTALLER_VERIFY_BUNDLE_SIGNATURE="1")
    run(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", ROOT / "build_spec" / "climort.spec")
    {"win32": finish_windows, "darwin": finish_macos}.get(sys.platform, finish_linux)()
    size = sum(path.lstat().st_size for path in FOLDER.rglob("*") if not path.is_dir())
    print(f"Built {FOLDER}: {size / 1e6:.0f} MB unpacked.")


if __name__ == "__main__":
    main()
