"""Build this platform's executable and what users download, in dist/. It is signed when keys are given."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from build_spec.licences import licence_text
from climort_engine import __version__

ROOT = Path(__file__).resolve().parent.parent
GENERATED, DIST = ROOT / "build" / "generated", ROOT / "dist"
FOLDER = DIST / "climort"
_LICENCES = GENERATED / "THIRD-PARTY-LICENCES.txt"


def run(*command: str | Path) -> None:
    # Not check=True, whose message would print any password among the arguments.
    if subprocess.call([str(part) for part in command], cwd=ROOT):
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


def sign_for_windows(*files: Path) -> None:
    if certificate := os.environ.get("WINDOWS_CERTIFICATE_FILE"):
        kits = Path(os.environ["PROGRAMFILES(X86)"], "Windows Kits", "10", "bin")
        tool = shutil.which("signtool") or max(kits.glob("*/x64/signtool.exe"))
        key = ("/f", certificate, "/p", os.environ["WINDOWS_CERTIFICATE_PASSWORD"])
        run(tool, "sign", *key, "/fd", "SHA256", "/tr", "http://timestamp.digicert.com", "/td", "SHA256", *files)


def finish_windows() -> None:
    shutil.copy(_LICENCES, FOLDER)
    sign_for_windows(*FOLDER.glob("*.exe"))
    shutil.make_archive(str(DIST / f"Climort-{__version__}-windows-portable"), "zip", DIST, FOLDER.name)
    compiler = shutil.which("iscc") or Path(os.environ["PROGRAMFILES(X86)"], "Inno Setup 6", "ISCC.exe")
    if not Path(compiler).exists():
        sys.exit("The portable zip is in dist. For the installer, install Inno Setup 6.3 or later and run this again.")
    run(compiler, "/Q", f"/DVersion={__version__}", f"/DRoot={ROOT}", ROOT / "build_spec" / "windows.iss")
    sign_for_windows(DIST / f"Climort-{__version__}-windows-setup.exe")


def finish_macos() -> None:
    """PyInstaller has already signed the app, if there is an identity."""
    image = DIST / f"Climort-{__version__}-macos-{platform.machine()}.dmg"
    with tempfile.TemporaryDirectory() as contents:
        run("ditto", DIST / "Climort.app", Path(contents, "Climort.app"))
        Path(contents, "Applications").symlink_to("/Applications")
        shutil.copy(_LICENCES, contents)
        run("hdiutil", "create", "-volname", "Climort", "-srcfolder", contents, "-format", "UDZO", "-ov", image)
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
    run("tar", "-czf", DIST / f"Climort-{__version__}-linux-{platform.machine()}.tar.gz", "-C", DIST, FOLDER.name)


def main() -> None:
    GENERATED.mkdir(parents=True, exist_ok=True)
    make_icons()
    _LICENCES.write_text(licence_text(ROOT), encoding="utf-8")
    run(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", ROOT / "build_spec" / "climort.spec")
    {"win32": finish_windows, "darwin": finish_macos}.get(sys.platform, finish_linux)()
    size = sum(path.lstat().st_size for path in FOLDER.rglob("*") if not path.is_dir())
    print(f"Built {FOLDER}: {size / 1e6:.0f} MB unpacked.")


if __name__ == "__main__":
    main()
