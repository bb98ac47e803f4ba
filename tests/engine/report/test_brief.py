import re
from dataclasses import replace

import pandas as pd
import pytest
from PIL import Image
from pypdf import PdfReader

from climort_engine.common.messages import InputError
from climort_engine.common.progress import SILENT
from climort_engine.common.settings import DECLARED
from climort_engine.data.example import WHERE
from climort_engine.data.inputs import SSPS, Scenario
from climort_engine.project.additions import LONGEST_COMMENTARY, Additions, ChosenChart, read_logo
from climort_engine.project.cross_check import with_method_runs
from climort_engine.project.project import Project
from climort_engine.project.stages import ANSWER, VALIDATION, VALUATION
from climort_engine.report.compose import compose
from climort_engine.report.document import Grid, PageEnd, Pictures, Text
from climort_engine.report.for_reader import for_reader
from climort_engine.report.scope import Scope
from climort_engine.report.write import write_reports
from tests.support import readings_of


@pytest.fixture(scope="module")
def project():
    """Fifteen regions, seven scenarios, and the paper's model, which draws warnings."""

    def copies(reading):
        table = reading.table
        late = table[table.iloc[:, 2].astype(str) >= "2016"] if reading.kind == "deaths" else table
        return replace(reading, table=pd.concat(late.assign(region=late["region"] + f" {n}") for n in range(5)))

    where = [each.replace("=", f" {n}=") for each in WHERE for n in range(5)]
    scenarios = (*map(Scenario.of_ipcc, SSPS), *(Scenario.warming_path(f"Path {n}", f"{n}@2050") for n in (3, 9)))
    settings = {"where": where, "model": "pooled", "length": "brief", "folds": 1, "compare": "pooled,seasonal"}
    project = Project(tuple(map(copies, readings_of("example"))), scenarios).choose(settings)
    project = with_method_runs(project.up_to(ANSWER).up_to(VALUATION).up_to(VALIDATION))
    return project.on("paper").up_to(ANSWER).on("Run 1")


def document_of(project, **settings):
    return compose(Scope.of(project.choose(settings)), SILENT)


def test_the_first_page_has_three_sentences_one_chart_and_a_caveat(project):
    blocks = document_of(project).blocks
    first = blocks[: [type(block) for block in blocks].index(PageEnd)]
    leads = " ".join(block.text for block in first if isinstance(block, Text) and block.style == "lead")
    assert len(re.findall(r"\.(?: |$)", leads)) == 3
    assert [len(block.items) for block in first if isinstance(block, Pictures)] == [1]
    assert first[-1].style == "caveat"


def test_with_everything_added_it_has_six_pages_at_most(project, tmp_path):
    Image.new("RGB", (50, 400)).save(tmp_path / "logo.png")
    charts = [ChosenChart("fit.risk", "one_age", f"Highmoor {n}", "85+", (), "Risk") for n in range(5)]
    gone = ChosenChart("fit.risk", "one_age", "Atlantis", "85+", (), "Risk in Atlantis")
    commentary = ("A remark of some length, on a line of its own.\n" * 99)[:LONGEST_COMMENTARY]
    additions = Additions(commentary, read_logo(tmp_path / "logo.png"), (gone, *charts))
    notices = write_reports(replace(project, additions=additions), [tmp_path / "r.pdf", tmp_path / "r.docx"])
    pages = PdfReader(tmp_path / "r.pdf").pages
    assert len(pages) <= 6
    assert len(pages[0].images) == 1
    assert "Further charts" in "".join(page.extract_text() for page in pages)
    assert ["Atlantis" in notices[0].text, "no room for 2 more" in notices[1].text] == [True, True]


def test_the_full_report_opens_with_the_brief_and_speaks_to_a_reader(project):
    brief, full = document_of(project), document_of(project, length="full", max_lag=21)

    def words(blocks):
        texts = [block.text for block in blocks if isinstance(block, Text)]
        grids = (block for block in blocks if isinstance(block, Grid) and "Key" not in block.rows[0])
        return texts + [cell for grid in grids for row in grid.rows for cell in row]

    assert words(full.brief) == words(brief.blocks)
    keys = "|".join(name for name in DECLARED if "_" in name)
    assert [text for text in words(full.blocks) if re.search(rf"{keys}|--[a-z]|\b(Press|[Cc]lick|tab)\b", text)] == []
    assert max(len(picture.panels) for picture in full.pictures) == 12
    assert len(full.pictures) < 35


@pytest.mark.parametrize(
    ("message", "finding"),
    [
        ("It stopped at 0.02. Allow more passes (max_iterations).", "It stopped at 0.02."),
        ("Weeks are short. Consider trimming them (last_week=2019-W50).", "Weeks are short."),
        ("Use of air is assumed. Do not rely on it; use a path.", "Use of air is assumed. Do not rely on it."),
        ("It is odd. If that is wrong, choose the unit (--unit). Rates may be off.", "It is odd. Rates may be off."),
    ],
)
def test_a_reader_gets_the_finding_without_the_cure(message, finding):
    assert for_reader(message) == finding


def test_a_logo_that_is_no_picture_is_refused_by_name(tmp_path):
    (tmp_path / "logo.png").write_text("<svg/>")
    with pytest.raises(InputError, match=r"logo\.png.*PNG or JPEG"):
        read_logo(tmp_path / "logo.png")
