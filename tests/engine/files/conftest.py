import pytest

from climort_engine.files.choices import Choices
from climort_engine.files.read import read_file


@pytest.fixture
def read(tmp_path):
    def read(kind, *lines, encoding="utf-8", **choices):
        (tmp_path / "mine.csv").write_bytes("\n".join(lines).encode(encoding))
        return read_file(kind, tmp_path / "mine.csv", Choices(**choices))

    return read
