import io
import tracemalloc

import netCDF4
import numpy as np
import pandas as pd
import psutil
import pytest

from climort_engine.files.containers import unpack
from tests.support import batch


def write_grid(path, name, start, steps, unit="hours", calendar="standard", kelvin=290.15):
    """Each point is warmer by its row, plus a tenth of its column."""
    with netCDF4.Dataset(path, "w") as file:
        for axis, values in {"time": np.arange(steps), "lat": [40, 39, 38], "lon": [350, 351]}.items():
            file.createDimension(axis, len(values))
            file.createVariable(axis, "f8", (axis,))[:] = values
        file["time"].setncatts({"units": f"{unit} since {start}", "calendar": calendar})
        field = np.reshape(kelvin, (-1, 1, 1)) + np.arange(3)[:, None] + np.arange(2) / 10
        file.createVariable(name, "f8", ("time", "lat", "lon"))[:] = np.broadcast_to(field, (steps, 3, 2))
    return path


def test_a_file_a_day_is_joined_at_the_nearest_point(tmp_path):
    hours = 273.15 + np.arange(24)
    files = [write_grid(tmp_path / f"utci_201901{d}.nc", "utci", f"2019-01-{d}", 24, kelvin=hours) for d in (20, 21)]
    outcome = batch("read", "climate", *files, "--at", "Lisbon=38.7,-9.1")
    assert outcome.out.splitlines()[1:] == [f"Lisbon,2019-01-{day},12.6,1.1,24.1" for day in (20, 21)]


def test_a_grid_needs_a_point_inside_it(tmp_path):
    path = write_grid(tmp_path / "tas.nc", "tas", "2019-01-01", 5, "days")
    assert "--at" in batch("read", "climate", path).err
    assert "outside" in batch("read", "climate", path, "--at=-9,39").err


@pytest.mark.parametrize(("calendar", "steps"), [("noleap", 365), ("360_day", 360)])
def test_a_model_calendar_fills_a_leap_year(tmp_path, calendar, steps):
    path = write_grid(tmp_path / "tas.nc", "tas", "2048-01-01", steps, "days", calendar)
    table = pd.read_csv(io.StringIO(batch("read", "climate", path, "--at", "40,-10").out))
    assert table["mean"].tolist() == [pytest.approx(17)] * 366


def test_time_bounds_and_cell_methods_say_which_day_and_which_statistic(tmp_path):
    path = write_grid(tmp_path / "tas.nc", "tas", "2019-01-02", 3, "days", kelvin=np.array([280.15, 281.15, 282.15]))
    with netCDF4.Dataset(path, "a") as file:
        file.createDimension("ends", 2)
        file.createVariable("spans", "f8", ("time", "ends"))[:] = np.arange(3)[:, None] + [-1, 0]
        file["time"].bounds, file["tas"].cell_methods = "spans", "time: maximum"
    assert batch("read", "climate", path, "--at", "40,-10").out.splitlines()[1] == "Unnamed,2019-01-01,,,7"


def test_a_cut_off_file_does_not_stay_open(tmp_path):
    path = write_grid(tmp_path / "cut.nc", "tas", "2019-01-01", 500, "days")
    path.write_bytes(path.read_bytes()[:3000])
    assert "damaged" in batch("read", "climate", path, "--at", "40,-10").err
    if psutil.WINDOWS:
        # It refuses to delete an open file. Listing handles there can block on a pipe.
        path.unlink()
    else:
        process = psutil.Process()
        held = [*process.open_files(), *(process.memory_maps() if hasattr(process, "memory_maps") else ())]
        assert not any("cut.nc" in each.path for each in held)


def test_a_small_file_needs_little_memory(tmp_path):
    (tmp_path / "small.csv").write_text("date,mean\n2019-01-20,5\n")
    tracemalloc.start()
    unpack(tmp_path / "small.csv")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1_000_000
