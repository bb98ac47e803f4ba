"""Run a subcommand and turn its outcome into an exit code."""

import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from typing import TextIO, cast

from climort_engine.batch.arguments import parser
from climort_engine.batch.console import Outlet, say
from climort_engine.batch.file_flags import expand_wildcards
from climort_engine.common.messages import OUT_OF_MEMORY, InputError

_MOST_PROBLEMS = 10


def _with_points_attached(arguments: Sequence[str]) -> list[str]:
    """argparse would take the southern latitude in `--at -2,29.5` for a flag."""
    joined: list[str] = []
    for argument in arguments:
        if joined[-1:] == ["--at"]:
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def main(arguments: Sequence[str]) -> int:
    out, err = Outlet(sys.stdout, holds_results=True), Outlet(sys.stderr, holds_results=False)
    with redirect_stdout(cast(TextIO, out)), redirect_stderr(cast(TextIO, err)):
        return _outcome(arguments)


def _outcome(arguments: Sequence[str]) -> int:
    try:
        options = parser().parse_args(_with_points_attached(arguments))
        expand_wildcards(options)
        if options.command == "read":
            from climort_engine.batch.read import show

            show(options)
        elif options.command == "download":
            from climort_engine.batch.download import download

            download(options)
        else:
            from climort_engine.batch.run import run

            run(options)
    except InputError as error:
        say(f"Error: {error}")
        for problem in error.problems[1:_MOST_PROBLEMS]:
            say(f"  {problem}")
        return 2
    except MemoryError:
        say(f"Error: {OUT_OF_MEMORY}")
        return 2
    except KeyboardInterrupt:
        say("Stopped.")
        return 130
    return 0
