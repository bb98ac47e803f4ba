import gzip
import zipfile

import netCDF4
import numpy as np
import openpyxl
import pandas as pd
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


def packed_netcdf(folder):
    with netCDF4.Dataset(path := folder / "hours.nc", "w", format="NETCDF3_64BIT_OFFSET") as file:
        file.createDimension("time", 96)
        file.createVariable("time", "i4", ("time",))[:] = np.arange(96)
        file["time"].units = "hours since 2019-07-01"
        file.createVariable("t2m", "i2", ("time",)).setncatts({"scale_factor": 0.01, "add_offset": 290, "units": "K"})
        file["t2m"][:] = 290 + 5 * np.sin(np.arange(96) / 4)
    return "climate", path


def station_text(folder):
    days = pd.date_range("2019-01-01", periods=90)
    rows = [f"{1:>11};{day:%Y%m%d};-999;{day.day / 2:7.1f};{day.day:7.1f};{-day.day / 9:7.1f};eor" for day in days]
    (path := folder / "station.txt").write_text("\n".join(["STATIONS_ID;MESS_DATUM;  FX; TMK; TXK; TNK;eor", *rows]))
    return "climate", path


def station_table(folder):
    rows = [f"{day:%Y-%m-%d},{day.day / 2},-1.5,{day.day},0.0,," for day in pd.date_range("2019-01-01", periods=90)]
    (path := folder / "station.csv").write_text("\n".join(["date,tavg,tmin,tmax,prcp,snow,wdir", *rows]))
    return "climate", path


def real_workbook(_):
    return "population", shared("formats/population/eurostat_browser.xlsx")


@pytest.mark.parametrize("download", [packed_netcdf, station_text, station_table, real_workbook])
def test_a_damaged_download_gives_a_message_that_names_it(download, tmp_path):
    kind, path = download(tmp_path)
    assert len(read_file(kind, path).table)
    messages = refusals(kind, path, tmp_path, 5)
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
