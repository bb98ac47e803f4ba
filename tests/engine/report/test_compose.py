import pytest

from climort_engine.common.progress import SILENT
from climort_engine.data.inputs import Scenario
from climort_engine.project.project import Project
from climort_engine.project.stages import PROJECTION
from climort_engine.report import scope
from climort_engine.report.compose import compose
from climort_engine.report.document import Grid, Pictures
from tests.support import readings_of


@pytest.fixture(scope="module")
def project():
    scenarios = Scenario.warming_path("Steady", "0@2030"), Scenario.warming_path("Warm", "2@2030")
    project = Project(readings_of("example"), scenarios).choose(
        {"model": "pooled", "paths": 20, "report_regions": "Highmoor"}
    )
    return project.up_to(PROJECTION)


def contents(project):
    """For each section, the ids of its charts and the number of its tables."""
    sections = compose(scope.Scope.of(project), SILENT).sections
    return {
        name: (
            " ".join(
                dict.fromkeys(
                    picture.chart.id for block in blocks if isinstance(block, Pictures) for picture in block.items
                )
            ),
            sum(isinstance(block, Grid) for block in blocks),
        )
        for name, blocks in sections.items()
    }


def test_a_report_of_few_regions_finds_what_it_asks_for_by_id(project):
    shown = contents(project)
    assert shown["data"] == ("coverage mortality climate", 1)
    assert shown["model"] == ("fitted observed_surface fitted_surface own level season_and_weather", 2)
    assert shown["risk"] == ("one_age cold hot surface beside_published", 2)
    assert {"annual", "weekly", "difference", "heat_all_ages", "cold_all_ages"} <= set(shown["projection"][0].split())
    # The assumptions; deaths by part and by age; the climate's gaps; heat and cold; life; the trend.
    assert shown["projection"][1] == 7


def test_a_report_of_many_regions_keeps_to_the_main_charts(project, monkeypatch):
    monkeypatch.setattr(scope, "_MOST_DETAILED_REGIONS", 0)
    shown = contents(project)
    assert shown["model"] == ("fitted", 0)
    assert shown["risk"] == ("one_age all_ages", 2)
    assert shown["attributable"] == ("", 1)
    assert shown["projection"] == ("by_month annual", 2)
