"""Run a subcommand and turn its outcome into an exit code."""

import io
import sys
from collections.abc import Sequence

from climort_engine.batch.arguments import parser
from climort_engine.batch.console import say
from climort_engine.messages import InputError


def main(arguments: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    options = parser().parse_args(arguments)
    try:
        from climort_engine.batch.run import run

        run(options)
    except InputError as error:
        say(f"Error: {error}")
        return 2
    except KeyboardInterrupt:
        say("Stopped.")
        return 130
    return 0
