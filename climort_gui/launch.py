"""The entry point. It imports Qt only for the window, so that the batch command needs no display."""

import multiprocessing
import sys


def main() -> int:
    # In a frozen build, this is where a helper process turns off.
    multiprocessing.freeze_support()
    from climort_engine.workers import allow_helpers

    allow_helpers()
    arguments = sys.argv[1:]
    if arguments:
        from climort_engine.batch.command import main as batch

        return batch(arguments)
    from climort_gui.application import open_window

    return open_window()
