"""The CSV writer against Python's own formatting and reader."""

import csv

import numpy as np
import pandas as pd
import pytest

from climort_engine.export.csv_file import csv_parts, write_csv


def hard_numbers(rng):
    powers = 10.0 ** np.arange(-40, 41)
    ties = (rng.integers(10**9, 10**10, 3000) + 0.5) * 10.0 ** rng.integers(-15, 5, 3000)
    short = rng.integers(1, 10 ** rng.integers(1, 11, 9000)) * 10.0 ** rng.integers(-12, 6, 9000)
    near_powers = np.outer(powers, [1, 1 - 1e-16, 1 + 3e-16, 1 - 4e-11, 1 - 5e-11, 1 - 6e-11, 1 - 1e-10]).ravel()
    anything = rng.integers(0, 2**63 - 2**52, 3000).view(float)
    sizes = np.concatenate([ties, short, near_powers, anything, rng.lognormal(0, 9, 30_000), [0, 5e-324, np.inf]])
    return np.concatenate([sizes, -sizes, [np.nan]])


@pytest.mark.parametrize("seed", range(3))
def test_numbers_are_spelt_as_python_spells_them(seed):
    numbers = hard_numbers(np.random.default_rng(seed))
    lines = "".join(csv_parts(pd.DataFrame({"x": numbers}))).split("\n")
    assert lines == ["x", *("" if np.isnan(each) else f"{each + 0.0:.10g}" for each in numbers), ""]


def test_every_kind_of_column_comes_back(tmp_path):
    table = pd.DataFrame(
        {
            "name, in full": ['Αθήνα "centre"', "=1+1", None, "two\nlines\0"],
            "day": pd.to_datetime(["2020-02-29", None, "1999-12-31", "2020-02-29"]),
            "count": [1, -2, 3, 10**12],
            "share": np.float32([0.5, np.nan, -0.25, 2]),
            "nothing": [None] * 4,
        }
    )
    write_csv(table, tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [
            list(table),
            ['Αθήνα "centre"', "2020-02-29", "1", "0.5", ""],
            ["'=1+1", "", "-2", "", ""],
            ["", "1999-12-31", "3", "-0.25", ""],
            ["two\nlines\0", "2020-02-29", "1000000000000", "2", ""],
        ]
    assert "".join(csv_parts(table[:0], "\t")) == '"name, in full"\tday\tcount\tshare\tnothing\n'
