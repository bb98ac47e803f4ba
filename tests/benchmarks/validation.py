"""The seven-model validation, and its order searches beside R's forecast, statsforecast and pmdarima.

Needs Rscript with the forecast package. statsforecast goes into its own environment under build/.
"""

import json
import os
import subprocess
import tempfile
import venv
from pathlib import Path

import numpy as np

from climort_engine.common.parallel import single_threaded_blas
from climort_engine.timeseries.pmdarima_search import search_with_pmdarima
from climort_engine.timeseries.search import search
from tests.benchmarks.measure import cost_of, cost_of_batch, fastest, report
from tests.benchmarks.scaling import SEVEN
from tests.support import AS_IN_R, ROOT, file_flags, set_flags, shared

# The other Python libraries would take hours on all 180, so they get every 17th.
SAMPLED = slice(None, None, 17)
IN_R = """
suppressMessages(library(forecast))
for (x in strsplit(readLines(commandArgs(TRUE)[1]), " ")) cat(system.time(auto.arima(
  ts(as.numeric(x), frequency = 52), max.d = 0, allowmean = FALSE, allowdrift = FALSE))[["elapsed"]], "")
"""
IN_STATSFORECAST = """
import sys, time, numpy
from statsforecast.models import AutoARIMA
for line in open(sys.argv[1]):
    series, start = numpy.array(line.split(), float), time.perf_counter()
    AutoARIMA(d=0, season_length=52, allowmean=False, allowdrift=False).fit(series)
    print(time.perf_counter() - start)
"""


def seconds_each(command, series):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "series.txt")
        path.write_text("".join(" ".join(map(str, each)) + "\n" for each in series))
        return np.array(cost_of(*command, path).output.split(), float)


def python_with_statsforecast():
    folder = ROOT / "build" / "statsforecast"
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not folder.exists():
        venv.create(folder, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "statsforecast"], check=True)
    return python


if __name__ == "__main__":
    cases = [json.loads(line) for line in shared("reference/sarima_cases.jsonl").read_text().splitlines()]
    series = [np.array(case["series"]) for case in cases]
    flags = [*file_flags("study"), *set_flags(**AS_IN_R), "--validate", SEVEN]
    whole = min(cost_of_batch(*flags) for _ in range(3)).seconds
    report("Climort: batch run with the seven-model validation, from cold", whole, "s")
    with single_threaded_blas():
        report("Climort: the 180 searches, one core", fastest(lambda: [search(each) for each in series], 2), "s")
        sample = series[SAMPLED]
        report(f"Climort: {len(sample)} of them", fastest(lambda: [search(each) for each in sample]), "s")
        report("pmdarima: those", fastest(lambda: [search_with_pmdarima(each) for each in sample], 1), "s")
    report(
        "statsforecast: those", seconds_each([python_with_statsforecast(), "-c", IN_STATSFORECAST], sample).sum(), "s"
    )
    in_r = seconds_each(["Rscript", "-e", IN_R.replace("\n  ", "").strip().replace("\n", ";")], series)
    report("R forecast: those", in_r[SAMPLED].sum(), "s")
    report("R forecast: the 180 searches", in_r.sum(), "s")
    report("  over Climort's whole batch run", in_r.sum() / whole, "×", at_least=15)
