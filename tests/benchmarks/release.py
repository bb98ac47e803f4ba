"""The released program, unpacked from the history, to measure today's beside it."""

import io
import subprocess
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.support import ROOT

RELEASE = "a58434f"


@contextmanager
def unpacked_release():
    """A temporary folder, whose main.py runs the release's own code."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        yield Path(folder)
