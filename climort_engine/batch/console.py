"""Notices and progress, on stderr, and streams that outlive their reader."""

import errno
import io
import os
import sys
from collections.abc import Iterable
from typing import TextIO

from climort_engine.common.messages import InputError, Notice
from climort_engine.common.progress import Progress

# Windows reports a closed pipe as an invalid argument.
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)


class Outlet(io.TextIOBase):
    """A stream in UTF-8 whose reader, such as `head`, may leave early without stopping the work."""

    def __init__(self, stream: TextIO, holds_results: bool) -> None:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
        self._stream, self._holds_results = stream, holds_results

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            # Python would otherwise complain again as it flushes at exit.
            os.dup2(nowhere := os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            os.close(nowhere)
            if self._holds_results and error.errno not in _CLOSED_PIPE:
                raise InputError(f"The output could not be written ({error.strerror}). Send it elsewhere.") from None
        return len(text)


def say(text: str) -> None:
    print(text, file=sys.stderr)


def show_notices(notices: Iterable[Notice]) -> None:
    for notice in notices:
        say(f"{'Warning' if notice.warning else 'Notice'}: {notice.text}")


def console_progress() -> Progress:
    last = ""

    def on_step(_: float, text: str) -> None:
        nonlocal last
        if text != last:
            say(text)
        last = text

    return Progress(on_step)
