"""The study's backfit and batch run, and Italy's projection beside the release's, in time and in numbers.

The release is unpacked from the history, unless its folder is given as an argument.
"""

import sys
import tempfile
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pandas as pd

from climort_engine.basis.design import design_for
from climort_engine.common.progress import SILENT
from climort_engine.common.settings import Settings
from climort_engine.models.factors.lee_carter import li_lee
from climort_engine.models.published.backfit import backfit
from tests.benchmarks.measure import cost_of, cost_of_batch, fastest, report
from tests.benchmarks.release import unpacked_release
from tests.support import ROOT, dataset_of, file_flags, set_flags, shared

WARMING = ("--warming", "low=1@2050", "--warming", "high=2.5@2050")
ALIKE = {"first_week": "2012-W01", "regions": "Bari,Milano,Torino,Verona"}
"""Since the release, the pooled model has changed, and so has the filling of days before the weather's record."""
ENDLESS_TREND = {"long_term_improvement": "none"}
"""The release carries the estimated pace on for ever."""
ROUNDS = 3
"""Other work on the machine only ever adds time, so each program's quickest run counts."""
TABLES = ("weekly", "annual", "difference", "deaths", "deaths_difference", "summary")
"""The release's life table ran by age group, so its figures are no yardstick."""
KEYS = ("scenario", "region", "age_group", "week", "year", "part", "measure")


def scenario_flags():
    return [f"--scenario={name}={shared('data/study', f'scenario_{name}.csv')}" for name in ("rcp26", "rcp85")]


def backfit_with_bases(study):
    weeks, settings = study.weeks[2:], Settings()
    designs = [design_for("", climate, weeks, settings)[0].matrix(climate, weeks) for climate in study.climate]
    return backfit(study.log_rates[..., 2:], designs, li_lee, settings, SILENT)


def project_italy(program, out, *flags):
    return cost_of(sys.executable, program / "main.py", "run", *file_flags("italy"), *WARMING, *flags, "--out", out)


def gaps(one, other, name):
    """Between two folders' figures, as shares of the width of the row's 95 % interval."""
    first, second = (pd.read_csv(folder / f"projection_{name}.csv") for folder in (one, other))
    keys = [key for key in KEYS if key in first]
    if list(first) != list(second) or not first[keys].equals(second[keys]):
        raise SystemExit(f"projection_{name}.csv does not have the release's rows and columns.")
    figures = first.filter(regex=r"^(mean|lower|upper|p\d+)$").columns
    widths = (second["upper"] - second["lower"]).replace(0, np.nan)
    return (first[figures] - second[figures]).div(widths, axis=0).dropna().to_numpy()


def compare_tables(ours, released, yardstick):
    """Both are set against the release at another seed, so that neither shares its draws."""
    for name in TABLES:
        own, by_chance = (np.sqrt(np.mean(gaps(folder, yardstick, name) ** 2)) for folder in (ours, released))
        report(f"  {name}: root mean square gap, of the interval's width", 100 * own, "%")
        report("    over the gap between two seeds of the release", own / by_chance, "×", at_most=1.1)


def beside_the_release(release, folder):
    for model in ("pooled", "auto"):
        in_turn = [project_italy(program, folder / "timed", "--model", model) for program in (ROOT, release) * ROUNDS]
        ours, theirs = (min(in_turn[first::2], key=lambda cost: cost.seconds) for first in (0, 1))
        report(f"Italy to 2050, two scenarios, 10,000 paths, model {model}", ours.seconds, "s")
        report("  over the release's time", ours.seconds / theirs.seconds, "×", at_most=0.5)
        if theirs.cpu_seconds:
            report("  CPU time", ours.cpu_seconds, "s")
            report("  over the release's CPU time", ours.cpu_seconds / theirs.cpu_seconds, "×", at_most=0.5)
        report("  peak memory", ours.megabytes, "MB", at_most=1000)
    runs = {"ours": (ROOT, 1, ENDLESS_TREND), "released": (release, 1, {}), "yardstick": (release, 2, {})}
    for name, (program, seed, own) in runs.items():
        project_italy(program, folder / name, *set_flags(seed=seed, **ALIKE, **own))
    compare_tables(*(folder / name for name in runs))


if __name__ == "__main__":
    study = dataset_of("study")
    report("Backfit of the study, with its bases", fastest(lambda: backfit_with_bases(study)), "s", at_most=0.1)
    run = cost_of_batch(*file_flags("study"), *scenario_flags())
    report("The study's batch run: two scenarios, 10,000 paths", run.seconds, "s")
    report("  peak memory", run.megabytes, "MB", at_most=1000)
    given = nullcontext(Path(sys.argv[1]).resolve()) if sys.argv[1:] else unpacked_release()
    with given as release, tempfile.TemporaryDirectory() as folder:
        beside_the_release(release, Path(folder))
