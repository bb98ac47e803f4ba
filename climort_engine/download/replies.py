"""Replies as readings. They are kept for a week, once they have been read without fault."""

import datetime
import hashlib
import os
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

from climort_engine.common.messages import InputError
from climort_engine.common.progress import Progress
from climort_engine.common.saving import replacing
from climort_engine.download.web import Failure, fetch
from climort_engine.files.choices import Choices, Question
from climort_engine.files.read import read
from climort_engine.files.reading import Citation, Reading
from climort_engine.files.source import Source

_FRESH_SECONDS = 7 * 86_400


class Request(NamedTuple):
    service: str
    dataset: str
    terms: str
    link: str
    file_name: str


def _kept_at(link: str) -> Path:
    home = os.environ.get("CLIMORT_HOME")
    folder = Path(home, "downloads") if home else user_cache_path("Climort", appauthor=False)
    return folder / hashlib.sha256(link.encode()).hexdigest()[:32]


def reading_of(
    request: Request, kind: str, choices: Choices, has_values: Callable[[bytes], bool], progress: Progress
) -> Reading | None:
    """None if the reply is sound and holds no figure."""
    kept, content, retrieved = _kept_at(request.link), b"", time.time()
    with suppress(OSError):
        if retrieved - kept.stat().st_mtime < _FRESH_SECONDS:
            content, retrieved = kept.read_bytes(), kept.stat().st_mtime
    is_new = not content
    content = content or fetch(request.service, request.link, progress)
    try:
        if not has_values(content):
            return None
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, request.file_name)).write_bytes(content)
            reading = read(Source([path]), kind, choices, Progress(is_cancelled=progress.is_cancelled))
    except InputError as error:
        with suppress(OSError):
            kept.unlink()
        cause = error.text if isinstance(error, Question) else error
        raise Failure(f"{request.service}'s reply cannot be used. {cause}", request.link) from None
    with suppress(OSError, InputError):
        if is_new:
            kept.parent.mkdir(parents=True, exist_ok=True)
            with replacing(kept) as file:
                file.write(content)
    day = datetime.date.fromtimestamp(retrieved).isoformat()
    return replace(reading, citations=(Citation(request.service, request.dataset, day, request.terms, request.link),))
