"""The two-stage model's cost beside R's, and its agreement with known truths. Give the path of an Rscript with dlnm."""

import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from climort_engine.common.settings import Settings
from climort_engine.data.assemble import assemble
from climort_engine.files.read import read_file
from climort_engine.models.catalogue import fit_model
from tests.benchmarks.measure import fastest, report
from tests.daily import beside_the_standard
from tests.engine.models.test_two_stage import covered, known_curve
from tests.support import shared

TWO_STAGE = Settings(model="two-stage")


def seconds(dataset):
    return fastest(lambda: fit_model(dataset, TWO_STAGE))


def ten_places(path):
    with tempfile.TemporaryDirectory() as folder:
        for kind, other in (("deaths", "mean"), ("climate", "deaths")):
            pd.read_csv(path).drop(columns=other).to_csv(Path(folder, kind), index=False)
        return assemble([read_file(kind, Path(folder, kind)) for kind in ("deaths", "climate")], TWO_STAGE)


def repeated(dataset, times):
    names, deaths = tuple(map(str, range(times))), dataset.deaths.repeat(times, axis=0)
    return replace(dataset, regions=names, deaths=deaths, climate=dataset.climate * times, daily=dataset.daily * times)


if __name__ == "__main__":
    path = shared("data/daily/places.csv.gz")
    report("Ten places, both stages", ours := seconds(ten_places(path)), "s")
    if rscript := next(iter(sys.argv[1:]), shutil.which("Rscript")):
        theirs = float(subprocess.check_output([rscript, Path(__file__).with_suffix(".R"), path]))
        report("  dlnm and glm, the first stage alone", theirs, "s")
        report("  times as long", theirs / ours, at_least=10)
    small, long = (known_curve(0, daily=True, years=years)[0] for years in (10, 100))
    report("Ten times the days", seconds(repeated(long, 10)) / seconds(repeated(small, 10)), "×")
    report("Ten times the regions", seconds(repeated(small, 100)) / seconds(repeated(small, 10)), "×")
    for measure, rows in beside_the_standard(TWO_STAGE).groupby("measure"):
        report(f"Weekly sums: {measure} over the daily consensus, median", rows["ratio"].median())
        report("  places inside its interval", rows["inside"].sum(), at_least=9)
    for name, daily in (("daily", True), ("weekly", False)):
        share = np.mean([covered(*known_curve(seed, daily)) for seed in range(300)])
        report(f"Coverage of a known curve, {name}", 100 * share, "%")
