"""A 200 MB Eurostat bulk download, from the file to the list of regions, and on to three of them."""

import itertools
import tempfile
from pathlib import Path

import numpy as np

from climort_engine.common.progress import SILENT
from climort_engine.files.choices import Choices
from climort_engine.files.preview import preview
from climort_engine.files.source import Source
from tests.benchmarks.measure import cost_of_call, report

AGES = ["TOTAL", "Y_LT5", *(f"Y{age}-{age + 4}" for age in range(5, 90, 5)), "Y_GE90"]


def write_download(path):
    rng = np.random.default_rng(1)
    weeks = [f"{year}-W{week:02} " for year in range(2000, 2025) for week in range(1, 53)]
    cells = np.array([": ", *(f"{n} {flag}" for n in range(120) for flag in ("", "", "", "p"))])
    with path.open("w") as file:
        file.write("\t".join(["freq,unit,sex,age,geo\\TIME_PERIOD", *weeks]) + "\n")
        for region in itertools.takewhile(lambda _: file.tell() < 200e6, itertools.count()):
            for sex, age in itertools.product("FMT", AGES):
                file.write("\t".join([f"W,NR,{sex},{age},XX{region:03}", *rng.choice(cells, len(weeks))]) + "\n")


def regions_on_offer(path, chosen=()):
    shown = preview(Source([Path(path)]), "deaths", Choices(regions=chosen), SILENT)
    assert bool(shown.reading) == bool(chosen), shown.error
    return len(shown.regions)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "download.tsv")
        write_download(path)
        listed = cost_of_call(regions_on_offer, str(path))
        report(f"{path.stat().st_size / 1e6:.0f} MB: {listed.output.strip()} regions listed", listed.seconds, "s", 30)
        report("  peak memory", listed.megabytes, "MB", 2000)
        report("  three of them read", cost_of_call(regions_on_offer, str(path), ("XX001", "XX002", "XX003"))[0], "s")
