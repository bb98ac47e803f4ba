"""A user's script, written against release a58434f. Never edit it: every later release must run it."""

import dataclasses
import subprocess
import sys
from pathlib import Path

from climort_engine.api import (
    Analysis,
    InputError,
    Scenario,
    Settings,
    notices,
    open_project,
    read,
    run,
    save_project,
    tables,
    write_report,
)

folder, main = Path(sys.argv[1]), sys.argv[2]
example = Analysis.example()
for reading in example.readings:
    reading.table.to_csv(folder / f"{reading.kind}.csv", index=False)
readings = tuple(
    read(kind, folder / f"{kind}.csv", regions=("Highmoor",)) for kind in ("deaths", "population", "climate")
)
scenarios = (Scenario("model", example.scenarios[0].readings), Scenario.warming_path("warm", "1@2024"))
settings = Settings(paths=20, first_week="2016-W01", folds=1, compare=("lc", "seasonal"), rename=("Highmoor=Upland",))

analysis = run(Analysis(readings, scenarios, settings), validate=True)
first = tables(analysis)
assert set(first["age_parameters"]["region"]) == {"Upland"}
assert list(first["projection_annual"].columns[:7]) == [
    "scenario",
    "region",
    "age_group",
    "year",
    "mean",
    "lower",
    "upper",
]
assert set(first["validation"]["model"]) == {"lc", "seasonal"}
assert all(isinstance(line, str) for line in notices(analysis))
assert write_report(analysis, folder / "report.xlsx") == []

changed = dataclasses.replace(analysis, settings=analysis.settings.changed({"seed": 2}))
assert "fitted" in tables(changed)
assert "projection_annual" not in tables(changed)
assert "projection_annual" not in tables(run(dataclasses.replace(changed, scenarios=())))
assert tables(Analysis(readings=readings, settings=settings)) == {}

save_project(analysis, folder / "study.climort")
opened = open_project(str(folder / "study.climort"))
assert (opened.settings, [scenario.name for scenario in opened.scenarios]) == (settings, ["model", "warm"])
assert all(table.equals(tables(opened)[name]) for name, table in list(first.items())[:3])

try:
    Settings(max_lag=-1)
except InputError as error:
    assert "max_lag" in str(error)
else:
    raise AssertionError("a negative lag was accepted")

flags = ["--project", folder / "study.climort", "--model", "pooled", "--set", "waves=none", "--warming", "w=1@2022"]
subprocess.run([sys.executable, main, "run", *flags, "--out", folder / "out"], check=True)
assert (folder / "out" / "projection_life.csv").exists()
print("ran to the end")
