"""Save small projects, and a sample of their tables, with whichever Climort is on the path.

    python save_samples.py FOLDER VERSION

It uses only the public API, so a release can run it. Existing projects are kept: they stand for what users have saved.
"""

import gzip
import json
import sys
from dataclasses import replace
from pathlib import Path

from climort_engine import api

MOST_ROWS = 40


def sample_of(tables):
    return {
        name: {"rows": len(table), "csv": table.iloc[:: len(table) // MOST_ROWS + 1].to_csv(index=False)}
        for name, table in tables.items()
    }


def small(model):
    def cut(reading, first, last):
        table = reading.table[reading.table["region"] != "Vale of Arden"]
        table = table[table["age_group"] >= "75"] if "age_group" in table else table
        day = table.get("week_ending", table.get("date"))
        return replace(reading, table=table if day is None else table[(first <= day) & (day < last)])

    example = api.Analysis.example()
    future = tuple(cut(reading, "2020", "2022") for reading in example.scenarios[0].readings)
    settings = {"paths": 40, "folds": 1, "initial_weeks": 110, "horizon_weeks": 8, "compare": "lc,dlnm-ll"}
    return api.Analysis(
        tuple(cut(reading, "2017", "2020") for reading in example.readings),
        (api.Scenario("Model run", future), api.Scenario.warming_path("Warming", "1@2021")),
        api.Settings(model=model, rename="Highmoor=Upland", max_lag=10, **settings),
    )


if __name__ == "__main__":
    folder, version = Path(sys.argv[1]), sys.argv[2]
    for suffix, model in (("", "pooled"), ("_paper", "auto")):
        path = folder / f"version_{version}{suffix}.climort"
        if not path.exists():
            api.save_project(api.run(small(model), validate=True), path)
        sample = json.dumps(sample_of(api.tables(api.open_project(path))))
        path.with_suffix(".json.gz").write_bytes(gzip.compress(sample.encode(), mtime=0))
