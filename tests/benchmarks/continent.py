"""A continental study through the batch command, from CSV files to every table of the fit and the answer.

Give numbers of regions to try other sizes.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from climort_engine.common.weeks import week_labels
from tests.benchmarks.measure import cost_of_batch, report
from tests.support import KINDS
from tests.synthetic import synthetic

REGIONS, WEEKS = 854, 1043
AGES = ("20-44", "45-64", "65-74", "75-84", "85+")
FLAGS = ("--recommended", "--answer-only", "--warming=Low=1.5@2100", "--warming=High=4@2100")


def region_tables(number):
    rng = np.random.default_rng(number)
    study = synthetic(1, WEEKS, seed=number, deaths=rng.lognormal(3, 0.7))
    region, climate = f"Region {number + 1:03}", study.climate[0]
    young = rng.binomial(study.deaths[0, 0].astype(int), 0.2)
    deaths = np.vstack([young, study.deaths[0, 0] - young, study.deaths[0, 1:]]).astype(int)
    people = study.population.figures[0, [0, 0, 1, 2, 3], :] * [[0.5], [0.5], [1], [1], [1]] * np.linspace(1, 1.05, 21)
    offset = rng.uniform(-6, 4)

    def by_age(name, labels, **values):
        index = pd.MultiIndex.from_product([[region], AGES, labels], names=["region", "age_group", name])
        return pd.DataFrame(values, index).reset_index()

    return (
        by_age("week", week_labels(study.weeks), deaths=deaths.ravel()),
        by_age("year", range(2000, 2021), population=people.ravel().round().astype(int)),
        pd.DataFrame(
            {"region": region, "date": climate.days}
            | dict(zip(("mean", "min", "max"), (climate.values + offset).round(2), strict=True))
        ),
    )


def write_study(folder, regions):
    """Returns the flags that name its files."""
    for number in range(regions):
        for kind, table in zip(KINDS, region_tables(number), strict=True):
            table.to_csv(folder / f"{kind}.csv", mode="a" if number else "w", header=not number, index=False)
    return [f"--{kind}={folder / kind}.csv" for kind in KINDS]


if __name__ == "__main__":
    for regions in map(int, sys.argv[1:] or [REGIONS]):
        with tempfile.TemporaryDirectory() as folder:
            cost = cost_of_batch(*write_study(Path(folder), regions), *FLAGS)
        report(f"{regions} regions, 5 ages, 20 years, two warming paths", cost.seconds, "s", at_most=300)
        report("  CPU time", cost.cpu_seconds, "s")
        report("  peak memory", cost.megabytes, "MB", at_most=4000)
