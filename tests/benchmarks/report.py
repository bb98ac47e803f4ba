"""Italy's brief and full report, from a project with every result."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

from pypdf import PdfReader

from climort_engine import api
from tests.benchmarks.measure import cost_of_batch, cost_of_call, report
from tests.support import file_flags


def seconds_to_write(project, length, path):
    """The first report of a process, once its results exist."""
    analysis = api.open_project(project)
    start = time.perf_counter()
    api.write_report(replace(analysis, settings=analysis.settings.changed({"length": length})), path)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder, "italy.climort")
        flags = ["--recommended", "--ssp=ssp126,ssp245,ssp585", "--validate=all", "--cross-check", "--set=paths=200"]
        cost_of_batch(*file_flags("italy"), *flags, "--save", project)
        for length, most_seconds, most_pages in (("brief", 5, 6), ("full", None, 25)):
            for kind in ("pdf", "docx", "html"):
                seconds = cost_of_call(seconds_to_write, str(project), length, f"{folder}/{length}.{kind}").output
                report(f"Write the {length} as {kind}", float(seconds), "s", at_most=most_seconds)
            report(f"Pages of the {length}", len(PdfReader(f"{folder}/{length}.pdf").pages), at_most=most_pages)
