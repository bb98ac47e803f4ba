"""The study's full report, from a saved project with every result."""

import tempfile
from pathlib import Path

from tests.benchmarks.measure import cost_of_batch, report
from tests.benchmarks.projection import scenario_flags
from tests.support import file_flags

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder, "study.climort")
        cost_of_batch(*file_flags("study"), *scenario_flags(), "--validate=all", "--compare-waves", "--save", project)
        for formats in ("pdf", "docx", "html", "xlsx", "pdf,html,docx,xlsx"):
            cost = cost_of_batch("--project", project, "--report", formats)
            report(
                f"Start, open the project, write its tables and the report: {formats}", cost.seconds, "s", at_most=20
            )
