"""The parts of a release that can be checked without building one."""

import struct
import sys

import pytest

from build_spec import macos_floor, package, sign_windows
from build_spec.licences import licence_text
from tests.support import ROOT

ARM, INTEL = 0x0100000C, 0x01000007


def thin(processor, major, minor=0, in_old_form=False):
    version, other = major << 16 | minor << 8, struct.pack("<2I16x", 0x1B, 24)
    own = struct.pack("<4I", 0x24, 16, version, 0) if in_old_form else struct.pack("<6I", 0x32, 24, 1, version, 0, 0)
    return struct.pack("<8I", 0xFEEDFACF, processor, 0, 6, 2, len(other + own), 0, 0) + other + own


def fat(*parts):
    table = b"".join(struct.pack(">5I", 0, 0, 100 * at, 100, 0) for at in range(1, len(parts) + 1))
    return b"".join(each.ljust(100, b"\0") for each in (struct.pack(">2I", 0xCAFEBABE, len(parts)) + table, *parts))


def test_a_binary_declares_a_macos_for_each_processor():
    both = fat(thin(INTEL, 10, 13, in_old_form=True), thin(ARM, 14, 4))
    assert macos_floor.declared(both) == {"x86_64": (10, 13), "arm64": (14, 4)}
    assert macos_floor.declared(b"text") == {}


def test_an_app_that_needs_more_than_it_promises_is_refused(tmp_path):
    (tmp_path / "late.dylib").write_bytes(fat(thin(INTEL, *macos_floor.OLDEST), thin(ARM, 26)))
    macos_floor.check_app(tmp_path, "x86_64")
    with pytest.raises(SystemExit, match=r"late\.dylib needs macOS 26\.0"):
        macos_floor.check_app(tmp_path, "arm64")


def test_macos_has_one_pin_for_each_library():
    names = [pin.partition("==")[0] for pin in macos_floor.pins()]
    assert len(names) == len(set(names))
    assert {"netCDF4", "PySide6_Essentials", "shiboken6"} < set(names)


def test_the_notices_cover_libraries_within_libraries_and_the_data():
    text = licence_text(ROOT)
    for name in ("OpenSSL", "HDF5", "ICU", "LGPL-3", "GPL-3", "requests ", "truststore ", "platformdirs ", "certifi "):
        assert f"=\n{name}" in text
    assert all(path.name in text for path in (ROOT / "resources" / "world").glob("*.csv*"))


def test_the_signing_command_gets_the_file_and_its_failure_stops_the_build(tmp_path, monkeypatch):
    script, file = tmp_path / "sign.py", tmp_path / "my program & co.exe"
    script.write_text("import sys; open(sys.argv[1], 'x').write('signed')")
    monkeypatch.setenv("WINDOWS_SIGN_COMMAND", f'"{sys.executable}" "{script}" {{file}}')
    sign_windows.sign(file)
    assert file.read_text() == "signed"
    with pytest.raises(SystemExit, match="could not be signed"):
        sign_windows.sign(file)
    monkeypatch.setenv("WINDOWS_SIGN_COMMAND", "signtool sign")
    with pytest.raises(SystemExit, match=r"needs \{file\}"):
        sign_windows.sign(file)


def test_a_tool_that_fails_once_is_tried_again_only_if_asked(tmp_path):
    fails_once = (sys.executable, "-c", "import os, sys; os.path.exists(sys.argv[1]) or os.mkdir(sys.argv[1]) or 1 / 0")
    package.run(*fails_once, tmp_path / "a", waits=(0,))
    with pytest.raises(SystemExit, match="failed"):
        package.run(*fails_once, tmp_path / "b")
