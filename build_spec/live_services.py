"""Check Eurostat and NASA POWER themselves. It needs a network, so no test runs it."""

import os
import tempfile

from climort_engine.common.progress import SILENT
from climort_engine.common.settings import Settings
from climort_engine.data.assemble import assemble
from climort_engine.download.study import fetch_study
from climort_engine.places.find import named

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["CLIMORT_HOME"]:
        # One of each level, so that every data set is asked.
        for code in ("NL", "EL30", "ITI43"):
            study = fetch_study(named(code), SILENT, projected=True)
            data = assemble(study.readings, Settings(**study.settings))
            rate = (
                1000
                * data.deaths.sum(where=data.counting()[:, None])
                / data.exposure.sum(where=data.counting()[:, None])
            )
            print(
                f"{data.regions[0]}: {data.weeks[0]} to {data.weeks[-1]}, ages {data.ages}, {rate:.1f} deaths per 1,000"
            )
            print(*(f"  {notice.text}" for notice in data.notices), sep="\n")
