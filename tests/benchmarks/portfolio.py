"""Read and value a million policies."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from climort_engine.common.progress import SILENT
from climort_engine.data.inputs import USUAL_SSPS, Scenario
from climort_engine.files.portfolio import read_portfolio
from climort_engine.files.source import Source
from climort_engine.project.project import Project
from climort_engine.project.stages import FACTORS, VALUATION
from tests.benchmarks.measure import fastest, report

POLICIES = 1_000_000

if __name__ == "__main__":
    project = replace(Project.example(), scenarios=tuple(map(Scenario.of_ipcc, USUAL_SSPS))).up_to(FACTORS)
    rng = np.random.default_rng(1)
    policies = {
        "age": rng.integers(30, 100, POLICIES),
        "amount": rng.lognormal(9, 1, POLICIES).round(2),
        "kind": rng.choice(["annuity", "assurance"], POLICIES),
        "sex": rng.choice(["female", "male"], POLICIES),
        "region": rng.choice(project.readings[0].regions, POLICIES),
    }
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(policies).to_csv(path := Path(folder, "policies.csv"), index=False)
        seconds = fastest(lambda: replace(project, book=(read_portfolio(Source([path]), SILENT),)).up_to(VALUATION))
    report("Read and value a million policies under three scenarios", seconds, "s", at_most=10)
