"""The entry point. It imports Qt only for the window, so that the batch command needs no display."""

import atexit
import multiprocessing
import os
import shutil
import sys
import tempfile
from pathlib import Path


def lend_fonts() -> None:
    """Off screen, Qt on Windows finds no fonts and draws boxes. It takes the first in a folder, so lend it only one."""
    is_offscreen = os.environ.get("QT_QPA_PLATFORM", "").startswith("offscreen")
    if os.name == "nt" and is_offscreen and "QT_QPA_FONTDIR" not in os.environ:
        from matplotlib import get_data_path

        folder = os.environ["QT_QPA_FONTDIR"] = tempfile.mkdtemp(prefix="climort-fonts-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
            shutil.copy(Path(get_data_path(), "fonts", "ttf", name), folder)


def main() -> int:
    # In a frozen build, this is where a helper process turns off.
    multiprocessing.freeze_support()
    # Before NumPy loads. On Windows, OpenBLAS's own threads can hang when two of ours call it at once.
    os.environ.update(OPENBLAS_NUM_THREADS="1", VECLIB_MAXIMUM_THREADS="1")
    # A windowed program on Windows has no streams, and libraries that print would fail.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    from climort_engine.common.workers import allow_helpers

    allow_helpers()
    lend_fonts()
    arguments = sys.argv[1:]
    if arguments == ["--self-test"]:
        from climort_gui.self_test import self_test

        return self_test()
    names_project = len(arguments) == 1 and arguments[0].lower().endswith(".climort")
    if arguments and not names_project:
        from climort_engine.batch.command import main as batch

        return batch(arguments)
    from climort_gui.application import open_window

    return open_window(Path(arguments[0]) if arguments else None)
