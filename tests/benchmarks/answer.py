"""Italy's answer under two scenarios to 2100, beside the release's batch run with the fit alone."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.measure import cost_of_batch, report
from tests.benchmarks.release import unpacked_release
from tests.support import dataset_of, file_flags

WARMING = {"Low": 1.5, "High": 4.0}
REPEATS = 3


def write_scenario(path, degrees):
    """Daily values from the first observed day to 2100: the observed years over again, steadily warmed."""
    study, tables = dataset_of("italy"), []
    for region, climate in zip(study.regions, study.climate, strict=True):
        days = np.arange(climate.start, np.datetime64("2101-01-01"))
        cycle = 365.2425 * (len(climate.mean) // 365.2425)
        warming = np.interp(np.arange(len(days)), [len(climate.mean), len(days)], [0, degrees])
        values = (climate.values[:, (np.arange(len(days)) % cycle).astype(int)] + warming).round(2)
        tables.append(
            pd.DataFrame({"region": region, "date": days, **dict(zip(("mean", "min", "max"), values, strict=True))})
        )
    pd.concat(tables).to_csv(path, index=False)
    return path


def compare(model, scenarios, release):
    """The runs take turns, so that other work on the machine slows them alike."""
    flags = [*file_flags("italy"), f"--model={model}"]
    turns = [
        [
            cost_of_batch(*flags, program=release),
            *(cost_of_batch(*flags, "--answer-only", *more) for more in scenarios.values()),
        ]
        for _ in range(REPEATS)
    ]
    fit_alone, *answers = (min(costs) for costs in zip(*turns, strict=True))
    report(f"{model}: the release's fit alone", fit_alone.seconds, "s")
    report("  CPU time", fit_alone.cpu_seconds, "s")
    for name, cost in zip(scenarios, answers, strict=True):
        report(f"{model}: the answer under {name}", cost.seconds, "s")
        report("  CPU time", cost.cpu_seconds, "s")
        report("  wall time over the release's", cost.seconds / fit_alone.seconds, "×", at_most=2)


if __name__ == "__main__":
    with unpacked_release() as release, tempfile.TemporaryDirectory() as folder:
        files = {name: write_scenario(Path(folder, f"{name}.csv"), degrees) for name, degrees in WARMING.items()}
        scenarios = {
            "two warming paths": [f"--warming={name}={degrees}@2100" for name, degrees in WARMING.items()],
            "two daily files": [f"--scenario={name}={path}" for name, path in files.items()],
        }
        for model in ("dlnm-lc", "pooled"):
            compare(model, scenarios, release)
