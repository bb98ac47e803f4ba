"""The study's backfit, and its whole batch run beside NumPy's bare cost for as many numbers."""

import numpy as np

from climort_engine.basis.design import design_for
from climort_engine.common.progress import SILENT
from climort_engine.common.settings import Settings
from climort_engine.models.factors.lee_carter import li_lee
from climort_engine.models.published.backfit import backfit
from tests.benchmarks.measure import cost_of_batch, fastest, report
from tests.support import dataset_of, file_flags, shared

SCENARIOS, CELLS, WEEKS, PATHS = 2, 12, 779, 10_000


def scenario_flags():
    return [f"--scenario={name}={shared('data/study', f'scenario_{name}.csv')}" for name in ("rcp26", "rcp85")]


def backfit_with_bases(study):
    weeks, settings = study.weeks[2:], Settings()
    designs = [design_for("", climate, weeks, settings)[0].matrix(climate, weeks) for climate in study.climate]
    return backfit(study.log_rates[..., 2:], designs, li_lee, settings, SILENT)


def draw_exponentiate_and_sort():
    rng = np.random.default_rng(1)
    for _ in range(SCENARIOS * CELLS):
        numbers = rng.standard_normal((WEEKS, PATHS), dtype=np.float32)
        np.exp(numbers, out=numbers).sort(axis=1)


if __name__ == "__main__":
    study = dataset_of("study")
    report("Backfit of the study, with its bases", fastest(lambda: backfit_with_bases(study)), "s", at_most=0.1)
    floor = fastest(draw_exponentiate_and_sort)
    run = min(cost_of_batch(*file_flags("study"), *scenario_flags()) for _ in range(3))
    report("NumPy: draw, exponentiate and sort 187 million float32", floor, "s")
    report("Batch run: two scenarios, 10,000 paths", run.seconds, "s")
    report("  over NumPy's time", run.seconds / floor, "×", at_most=3)
    report("  peak memory", run.megabytes, "MB", at_most=1000)
