import base64
import hashlib
import html
import re
from dataclasses import replace
from xml.etree import ElementTree

import docx
import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

from climort_engine import __version__, api
from climort_engine.charts.exhibit import Cell
from climort_engine.common.progress import SILENT
from climort_engine.common.settings import DECLARED
from climort_engine.exhibits.of_risk import risk_curves
from climort_engine.export.csv_file import write_csv
from climort_engine.export.figure import save_chart
from climort_engine.project.stages import FIT
from climort_engine.report.compose import compose
from climort_engine.report.document import Text
from climort_engine.report.scope import Scope
from climort_engine.report.write import write_reports
from tests.support import KINDS, batch, readings_of

NAME = "=1+1<b>Αθήνα"
FORMATS = ("pdf", "html", "docx", "xlsx")


def with_settings(analysis, **values):
    return replace(analysis, settings=analysis.settings.changed(values))


@pytest.fixture(scope="module")
def analysis():
    settings = api.Settings(
        rename=f"Highmoor={NAME}",
        report_regions=NAME,
        paths=100,
        folds=1,
        compare="dlnm-lc,seasonal",
        seed=4711,
        title=f"{NAME} & co\x07",
        author="Zoë",
    )
    scenarios = (api.Scenario.warming_path("@steady", "0@2024"), api.Scenario.warming_path("$warm$", "2@2024"))
    return api.run(api.Analysis(readings_of("example"), scenarios, settings), validate=True)


@pytest.fixture(scope="module")
def files(analysis, tmp_path_factory):
    paths = {each: tmp_path_factory.mktemp("report") / f"report.{each}" for each in FORMATS}
    assert write_reports(api._project(analysis), list(paths.values())) == []
    return paths


def text_of(path):
    if path.suffix == ".pdf":
        text = " ".join(page.extract_text() for page in PdfReader(path).pages)
    elif path.suffix == ".html":
        text = html.unescape(re.sub(r"<[^>]*>", " ", path.read_text(encoding="utf-8")))
    else:
        paragraphs = docx.Document(path).element.body.xpath(".//w:p")
        text = " ".join("".join(each.xpath(".//w:t/text()")) for each in paragraphs)
    return " ".join(text.split()).replace("−", "-")


@pytest.mark.parametrize("kind", FORMATS[:3])
def test_a_document_holds_the_engines_numbers_and_the_whole_appendix(analysis, files, kind):
    text, tables = text_of(files[kind]), api.tables(analysis)
    for row in tables["wave_coefficients"].query("region == @NAME").itertuples():
        assert f"{row.estimate:.4f} {row.std_error:.4f} {row.p_value:.4f}" in text
    heat = tables["answer"].query("region == @NAME and scenario == '(observed)' and cause == 'heat'").iloc[-1]
    printed = re.search(r"heat causes ([\d,]+) \(([-\d,]+) to ([\d,]+)\)", text).groups()
    assert [float(each.replace(",", "")) for each in printed] == pytest.approx(
        heat[["deaths", "lower", "upper"]].tolist(), rel=0.005, abs=0.5
    )
    assert all(f"{each:.4f}" in text for each in tables["validation"].query("region == @NAME")["mae_x100"])
    assert f"In {NAME} in 2012–2019, heat accounted for" in text
    assert "In Port Selene" not in text
    wanted = [
        *DECLARED,
        "seed4711",
        __version__,
        "2506.00561",
        "Zoë",
        "SYNTHETICEXAMPLE" if kind == "pdf" else "syntheticexample",
    ]
    assert [each for each in wanted if each not in text.replace(" ", "")] == []


def test_the_pdf_has_vector_figures_and_true_page_numbers_in_its_contents(files):
    pages = [page.extract_text() for page in PdfReader(files["pdf"]).pages]
    assert "The main caveat" in pages[0]
    contents = next(page for page in pages if "Technical appendix" in page)
    number = int(re.search(r"Risk curves\s+(\d+)", contents)[1])
    assert "Risk curves" in pages[number - 1]
    assert f"Page {number}" in pages[number - 1]
    assert "Relative risk" in pages[number - 1] + pages[number]


def test_the_web_page_needs_no_other_file_and_has_no_markup_of_the_users(files):
    page = files["html"].read_text(encoding="utf-8")
    assert "<b>" not in page
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)"', page))
    pictures = [ElementTree.fromstring(base64.b64decode(each)) for each in re.findall(r'base64,([^"]*)"', page)]
    assert any("$warm$" in "".join(each.itertext()) for each in pictures)


def test_the_workbook_has_every_table_as_numbers_and_no_formula(analysis, files):
    book = openpyxl.load_workbook(files["xlsx"], read_only=True)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row)
    contents = list(book["Contents"].iter_rows(min_row=5, values_only=True))
    book.close()
    assert [row[0] for row in contents] == book.sheetnames[1:]
    assert "deaths per person-year" in next(row[2] for row in contents if row[0] == "projection_annual")
    sheets = pd.read_excel(files["xlsx"], sheet_name=None, engine="calamine")
    for name, table in api.tables(analysis).items():
        if name != "runs" and len(
            table := table[table["region"].isin([NAME, "common"])] if "region" in table else table
        ):
            numbers = table.select_dtypes("number").reset_index(drop=True)
            pd.testing.assert_frame_equal(sheets[name][numbers.columns], numbers, check_dtype=False, rtol=1e-12)
    assert set(sheets["fitted"]["region"]) == {NAME}


def test_the_name_is_no_formula_in_a_csv_file(analysis, tmp_path):
    write_csv(api.tables(analysis)["projection_annual"], tmp_path / "t.csv")
    table = pd.read_csv(tmp_path / "t.csv")
    assert {f"'{NAME}", "'@steady"} <= {*table["region"], *table["scenario"]}


def test_what_is_out_of_date_or_not_chosen_is_left_out_and_said_to_be(analysis):
    document = compose(
        Scope.of(api._project(with_settings(analysis, seed=2, sections="summary,risk,projection"))), SILENT
    )
    text = " ".join(each.text for each in document.blocks if isinstance(each, Text))
    assert list(document.sections) == ["summary", "risk", "appendix"]
    assert "Projections (out of date)" in text
    assert "under $warm$" not in text
    with pytest.raises(api.InputError, match="up to date"):
        Scope.of(api._project(with_settings(analysis, max_lag=7)))


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_chart_saves_as_a_picture(analysis, tmp_path, suffix, start):
    save_chart(risk_curves(api._project(analysis).current(FIT), Cell()).blocks[0], tmp_path / f"chart.{suffix}")
    assert (tmp_path / f"chart.{suffix}").read_bytes().startswith(start)


def test_a_name_that_the_font_lacks_gets_a_warning(analysis, tmp_path):
    (warning,) = api.write_report(with_settings(analysis, title="東京", sections="summary"), tmp_path / "r.pdf")
    assert "東京" in warning


def test_batch_writes_the_report_of_a_model_without_climate_and_refuses_an_unknown_format(tmp_path):
    flags = ["--model=lc", "--set=regions=Highmoor", "--warming=a=1@2022", "--set=paths=20", "--out", tmp_path]
    assert batch("run", "--example", *flags, "--report=html").code == 0
    assert all(words in text_of(tmp_path / "report.html") for words in ("synthetic example", "Limits of the method"))
    assert "Choose from pdf" in batch("run", "--example", *flags, "--report=odt").err


def test_the_appendix_has_each_files_checksum(tmp_path):
    for reading in readings_of("example"):
        reading.table.query("region == 'Highmoor'").to_csv(tmp_path / f"{reading.kind}.csv", index=False)
    files = [f"--{kind}={tmp_path / kind}.csv" for kind in KINDS]
    assert batch("run", *files, "--set=sections=data", "--report=html", "--out", tmp_path / "out").code == 0
    assert hashlib.sha256((tmp_path / "deaths.csv").read_bytes()).hexdigest() in text_of(tmp_path / "out/report.html")
