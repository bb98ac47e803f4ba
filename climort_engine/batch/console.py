"""Notices and progress, on stderr."""

import sys
from collections.abc import Iterable

from climort_engine.common.messages import Notice
from climort_engine.common.progress import Progress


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
