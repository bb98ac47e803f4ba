# PyInstaller's recipe. Run it through `dev.py package`, which first makes the icons and the licence file.
import os
import re
import sys
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata

ROOT = Path(SPECPATH).parent
GENERATED = ROOT / "build" / "generated"
sys.path.insert(0, str(ROOT))

from build_spec.macos_floor import OLDEST, dotted
from climort_engine import __version__

UNUSED_MODULES = [
    *("tkinter", "readline", "IPython", "pytest", "_pytest", "hypothesis", "mypy", "Cython", "setuptools"),
    *("openpyxl", "psutil", "rich", "pygments", "pyqtgraph.opengl", "pyqtgraph.examples", "PIL._avif"),
    *("sqlite3", "lxml.objectify", "lxml.html", "lxml.isoschematron", "PIL._webp", "PIL._imagingcms", "curses"),
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "DBus", "Test", "UiTools", "Sql")),
]
UNUSED_FILES = re.compile(
    r"PySide6/(Qt/)?(translations|plugins/(egldeviceintegrations|generic|networkinformation|tls))/"
    r"|opengl32sw|Qt6?(Qml|Quick|Pdf|EglF|Network)|qeglfs|qvnc|qlinuxfb|qminimalegl|qvkkhr"
    # The GTK theme would bring all of GTK with it.
    r"|qgtk3|lib(gtk|gdk|atk|atspi|cairo|pango|epoxy)"
    r"|mpl-data/(sample_data|fonts/ttf/(STIX|DejaVuSerif|DejaVuSansMono))|/tests/|\.(pyx|pxd|pxi|pyi|c|h|cpp|a|lib)$"
)

analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "resources"),
        (str(GENERATED / "THIRD-PARTY-LICENCES.txt"), "."),
        # python-docx reaches its templates through parts/.., so that folder must exist.
        (str(Path(find_spec("docx").origin).parent / "parts" / "__init__.py"), "docx/parts"),
        *copy_metadata("pmdarima"),
    ],
    # Panes are imported by name when they are first shown.
    hiddenimports=[*collect_submodules("climort_gui.panes"), *collect_submodules("climort_engine.models")],
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
    runtime_hooks=[str(ROOT / "build_spec" / "skip_system_fonts.py")],
    excludes=UNUSED_MODULES,
)
binaries, datas = (
    [entry for entry in entries if not UNUSED_FILES.search(entry[0].replace(os.sep, "/"))]
    for entries in (analysis.binaries, analysis.datas)
)
archive = PYZ(analysis.pure)


def program(name, **options):
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, upx=False, **options)


if sys.platform == "win32":
    from PyInstaller.utils.win32 import versioninfo

    numbers = (*map(int, __version__.split(".")), 0)
    texts = {"ProductName": "Climort", "FileDescription": "Climort", "FileVersion": __version__}
    strings = [versioninfo.StringStruct(*each) for each in (texts | {"ProductVersion": __version__}).items()]
    version = versioninfo.VSVersionInfo(
        versioninfo.FixedFileInfo(numbers, numbers),
        [
            versioninfo.StringFileInfo([versioninfo.StringTable("040904B0", strings)]),
            versioninfo.VarFileInfo([versioninfo.VarStruct("Translation", [0x409, 1200])]),
        ],
    )
    looks = {"icon": str(GENERATED / "climort.ico"), "version": version}
    # A program with a window has no console on Windows, so the batch command gets one of its own.
    programs = [program("Climort", console=False, **looks), program("climort-batch", console=True, **looks)]
elif sys.platform == "darwin":
    programs = [program("climort", console=False, codesign_identity=os.environ.get("MACOS_SIGNING_IDENTITY") or None)]
else:
    programs = [program("climort", console=True)]

folder = COLLECT(*programs, binaries, datas, name="climort", upx=False)

if sys.platform == "darwin":
    project_type = "org.climort.project"
    BUNDLE(
        folder,
        name="Climort.app",
        icon=str(GENERATED / "climort.icns"),
        bundle_identifier="org.climort.app",
        version=__version__,
        info_plist={
            "LSMinimumSystemVersion": dotted(OLDEST),
            "NSHighResolutionCapable": True,
            "NSPrincipalClass": "NSApplication",
            "CFBundleVersion": __version__,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Climort project",
                    "CFBundleTypeRole": "Editor",
                    "CFBundleTypeIconFile": "climort.icns",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [project_type],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": project_type,
                    "UTTypeDescription": "Climort project",
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["climort"]},
                }
            ],
        },
    )
