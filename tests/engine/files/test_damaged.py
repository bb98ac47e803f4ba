import gzip
import zipfile

import numpy as np
import openpyxl
import pytest

from climort_engine.common.messages import InputError
from climort_engine.files import limits
from climort_engine.files.read import read_file
from tests.engine.files.writing import Saving, random_deaths, rows_of
from tests.support import shared


def damaged(content, rng):
    cut = int(rng.integers(len(content)))
    scrambled = np.frombuffer(content, np.uint8).copy()
    scrambled[rng.integers(len(content), size=5)] = rng.integers(256, size=5)
    return [content[:cut], content[cut:], scrambled.tobytes(), content[:cut] + rng.bytes(200) + content[cut:]]


def refusals(kind, original, folder, rounds):
    """Any other exception fails the test."""
    rng, path, messages = np.random.default_rng(1), folder / f"damaged{original.suffix}", []
    for content in [each for _ in range(rounds) for each in damaged(original.read_bytes()[:300_000], rng)]:
        path.write_bytes(content)
        try:
            read_file(kind, path)
        except InputError as error:
            messages.append(str(error))
    return messages


@pytest.mark.parametrize("container", ["csv", "xlsx", "gz", "zip"])
def test_a_damaged_table_gives_a_message_that_names_it(container, tmp_path):
    table = random_deaths(1, ["A", "B"]).astype({"week_ending": str})
    messages = refusals("deaths", Saving(container).save(rows_of(table), tmp_path), tmp_path, 15)
    assert len(messages) > 20
    assert all("damaged." in message for message in messages)


@pytest.mark.parametrize(
    "file",
    [
        "climate/era5land_hourly_packed.nc",
        "climate/dwd.txt",
        "climate/meteostat.csv",
        "population/eurostat_browser.xlsx",
    ],
)
def test_a_damaged_download_gives_a_message_that_names_it(file, tmp_path):
    messages = refusals(file.partition("/")[0], shared("formats", file), tmp_path, 5)
    assert messages
    assert all("damaged." in message for message in messages)


def test_an_archive_that_unpacks_beyond_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 100_000)
    (tmp_path / "big.gz").write_bytes(gzip.compress(b"0," * 100_000))
    with zipfile.ZipFile(tmp_path / "big.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("big.csv", b"0," * 100_000)
    for name in ("big.gz", "big.zip"):
        with pytest.raises(InputError, match="too large"):
            read_file("deaths", tmp_path / name)


def test_a_stray_cell_in_a_far_corner_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "week", 1
    book.save(tmp_path / "corner.xlsx")
    with pytest.raises(InputError, match="too large"):
        read_file("deaths", tmp_path / "corner.xlsx")
