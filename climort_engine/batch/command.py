"""Run a subcommand and turn its outcome into an exit code."""

import io
import os
import sys
from collections.abc import Sequence

from climort_engine.batch.arguments import parser
from climort_engine.batch.console import say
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
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    options = parser().parse_args(_with_points_attached(arguments))
    try:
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
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        say("Stopped.")
        return 130
    return 0
