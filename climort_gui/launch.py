"""The entry point. It imports Qt only for the window, so that the batch command needs no display."""

import sys


def main() -> int:
    arguments = sys.argv[1:]
    if arguments:
        from climort_engine.batch.command import main as batch

        return batch(arguments)
    from climort_gui.application import open_window

    return open_window()
