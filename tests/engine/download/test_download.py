import json

import pandas as pd
import pytest
from pypdf import PdfReader

from climort_engine.common.progress import SILENT, Cancelled, Progress
from climort_engine.download import eurostat, web
from climort_engine.download.study import fetch_study
from climort_engine.files.read import read_file
from climort_engine.places.find import named
from tests.support import KINDS, batch, readings_of, said


def test_downloaded_files_hold_the_services_figures_and_run_to_a_cited_report(services, tmp_path):
    outcome = batch("download", "Rome", "Lisbon", "--out", tmp_path)
    assert outcome.code == 0, outcome.err
    assert "those of Área Metropolitana de Lisboa (region PT170" in outcome.err
    deaths = pd.read_csv(tmp_path / "deaths.csv").query("region == 'Rome'")
    truth = readings_of("example")[0].table.query("region == 'Port Selene' and week_ending > '2014-01-01'")
    assert deaths["age_group"].unique().tolist() == ["0-64", "65-74", "75-84", "85+"]
    assert deaths["deaths"].tolist() == truth["deaths"].tolist()
    assert (
        json.loads((tmp_path / "sources.json").read_text("utf-8"))["files"]["deaths.csv"]["sources"][0]["dataset"]
        == "demo_r_mweek3"
    )
    files = [f"--{kind}={tmp_path / kind}.csv" for kind in KINDS]
    outcome = batch(
        "run",
        *files,
        "--recommended",
        "--ssp=ssp245",
        "--answer-only",
        "--set=length=brief",
        "--report=pdf",
        "--out",
        tmp_path / "out",
    )
    assert "population_date=january" in outcome.err
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(tmp_path / "out/report.pdf").pages).split())
    assert all(words in text for words in ("demo_r_mweek3", "NASA POWER", "named as the source", "GeoNames"))


def test_a_reply_is_fetched_once(services):
    for _ in range(2):
        fetch_study(named("ITI43"), SILENT)
    assert len(services.requests) == 3


def test_a_regions_projection_is_the_sum_of_its_parts(services):
    _, now, later, _ = fetch_study(named("ITC3"), SILENT, projected=True).readings
    last, first = (each.table.query("age_group == '85+'").set_index("year")["population"] for each in (now, later))
    assert first[2050] == 4 * last[2019]


def test_the_united_kingdom_is_warned_of_and_elsewhere_gets_weather_alone(services):
    deaths, *_, weather = fetch_study(named("United Kingdom"), SILENT).readings
    assert "commercial use" in said(deaths)
    assert "serves it badly" in said(weather)
    (weather,) = fetch_study(named("Tokyo")[:1], SILENT).readings
    assert (weather.regions, "only the weather" in said(weather)) == (["Tokyo"], True)


QUEUED = b'{"warning": {"status": 413, "label": "ASYNCHRONOUS_RESPONSE. Please try again later."}}'
FAULTS = {
    "sign in": lambda body: (200, b"<!DOCTYPE html><form>Password</form>", {}),
    "was empty": lambda body: (200, b"", {}),
    "reply was cut off": lambda body: (200, body[:500], {"Content-Length": len(body)}),
    "damaged or cut off": lambda body: (200, body[:500], {}),
    "far larger": lambda body: (200, b"{", {"Content-Length": 10**10}),
    "in a queue": lambda body: (413, QUEUED, {}),
    "too big": lambda body: (413, b'{"error": [{"label": "EXTRACTION_TOO_BIG"}]}', {}),
    "too many requests": lambda body: (429, b"", {"Retry-After": 3600}),
    "out of order": lambda body: (503, b"<html>", {}),
    "ERR_NOT_FOUND": lambda body: (404, b'{"error": [{"label": "ERR_NOT_FOUND_4"}]}', {}),
}


@pytest.mark.parametrize("words", FAULTS)
def test_each_failure_has_a_plain_message_and_a_link_and_loses_nothing(services, tmp_path, words):
    (tmp_path / "deaths.csv").write_text("mine")
    services.faults.extend([FAULTS[words]] * 3)
    outcome = batch("download", "ITI43", "--out", tmp_path)
    assert (outcome.code, words in outcome.err, services.address in outcome.err) == (2, True, True)
    assert (tmp_path / "deaths.csv").read_text() == "mine"
    services.faults.clear()
    assert batch("download", "ITI43", "--out", tmp_path).code == 0


def test_a_passing_fault_is_tried_again_and_waiting_can_be_cancelled(services):
    services.faults.extend([FAULTS["in a queue"], FAULTS["out of order"]])
    assert len(fetch_study(named("ITI43"), SILENT).readings) == 3
    services.faults.append(lambda body: (429, b"", {"Retry-After": 25}))
    steps = []
    with pytest.raises(Cancelled):
        fetch_study(
            named("PT170"),
            Progress(lambda _, text: steps.append(text), is_cancelled=lambda: "Waiting for Eurostat" in steps),
        )


def test_weather_that_is_cut_off_at_a_rows_end_is_noticed(services):
    services.faults.append(lambda body: (200, body[: body.index(b"2015,1,1,")], {}))
    with pytest.raises(web.Failure, match="cut off"):
        fetch_study(named("Tokyo")[:1], SILENT)


def test_no_network_and_no_data_are_said(services, tmp_path):
    assert "no weekly deaths for Attiki" in batch("download", "EL30", "--out", tmp_path).err
    assert "could be" in batch("download", "Springfield", "--out", tmp_path).err
    services.stop()
    assert "cannot be reached" in batch("download", "ITI43", "--out", tmp_path).err


def test_a_reply_saved_from_a_browser_is_read(services, tmp_path):
    (tmp_path / "saved.json").write_bytes(
        web.fetch("Eurostat", eurostat.request_for("demo_r_pjangrp3", ["ITI43"]).link, SILENT)
    )
    reading = read_file("population", tmp_path / "saved.json")
    assert (reading.regions, reading.on_1_january, reading.table["year"].min()) == (["ITI43"], True, 2014)
