"""Projections, back-tests and scenario checks, to their groups and back."""

import json
import zipfile
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal, assert_equal
from pandas.testing import assert_frame_equal

from climort_engine.common.settings import Settings
from climort_engine.data.example import example_scenarios
from climort_engine.data.inputs import Scenario
from climort_engine.project_file import of_checks, of_projection, of_validation
from climort_engine.project_file.groups import Context
from climort_engine.project_file.version_1 import of_projection as old_projection
from climort_engine.project_file.version_1 import of_validation as old_validation
from climort_engine.project_file.version_1.records import Records
from climort_engine.projection import tables
from climort_engine.projection.simulate import project
from climort_engine.validation.run import validate

TABLES = [*(getattr(tables, name) for name in dir(tables) if name.startswith("projection_")), tables.improvement]


@pytest.fixture(scope="module")
def projection(example_fit):
    return project(example_fit, [example_scenarios()[0], Scenario.warming_path("warm", "1@2024")], Settings(paths=20))


@pytest.fixture(scope="module")
def validation(example):
    return validate(example, Settings(compare="seasonal,madaniyazi", folds=2))


@pytest.fixture(scope="module")
def old():
    with zipfile.ZipFile(Path(__file__).with_name("version_1.climort")) as archive:
        content = json.loads(archive.read("analysis.json"))
        records = Records(content["records"], lambda name: np.lib.format.read_array(archive.open(name)))
        return {stage: records.decode(result) for stage, result in content["results"].items()}


def schema(groups):
    """Also checks that a file could hold them."""
    variables = {(group, name): array for group in groups for name, array in groups[group].variables.items()}
    assert all(array.dtype.kind in "fibMU" for array in variables.values())
    return {key: (array.dims, array.dtype.kind, sorted(array.attrs)) for key, array in variables.items()}


def test_checks_come_back_whole(projection):
    faulty = replace(projection.checks[0][1], faults=("it drifts", "it is too warm"), believable=False, severity=2.0)
    checks = [(projection.checks[0][0], faulty), projection.checks[1][:2]]
    assert {check.ends is None for row in checks for check in row} == {True, False}
    back = of_checks.restored(of_checks.stored(checks))
    assert_equal(*([[asdict(check) for check in row] for row in rows] for rows in (back, checks)))
    assert of_checks.restored(of_checks.stored(())) == ()


def test_a_projection_comes_back_and_can_still_change_its_interest(projection):
    context = Context(projection.dataset, projection.settings, projection.notices)
    back = of_projection.restored(of_projection.stored(projection), context)
    assert (back.assumptions, back.with_climate) == (projection.assumptions, True)
    for table in TABLES:
        assert_frame_equal(table(back.at_interest(4.5)), table(projection.at_interest(4.5)))


def test_a_back_test_comes_back(validation):
    back = of_validation.restored(of_validation.stored(validation), Context(validation.dataset, Settings(), ()))
    assert (back.labels, back.folds) == (validation.labels, validation.folds)
    assert_frame_equal(back.table(), validation.table())


def test_format_1_is_converted_to_todays_schema(old, projection, validation):
    assert schema(old_projection.converted(old["projection"])) == schema(of_projection.stored(projection))
    assert schema(old_validation.converted(old["waves"])) == schema(of_validation.stored(validation))


def test_a_projection_of_format_1_gives_its_own_numbers_at_its_own_interest(old):
    record = old["projection"]
    result = of_projection.restored(old_projection.converted(record), Context(record.dataset, Settings(), ()))
    deaths, life = record.deaths, record.life
    for table, column, array in (
        (tables.projection_weekly, "p90", record.weekly[..., 6]),
        (tables.projection_annual, "upper", record.rates.value[:, :, :-1, :, 7].swapaxes(2, 3)),
        (tables.projection_deaths_difference, "lower", deaths.difference[1:, :, :-1, ..., 1].swapaxes(2, 3)),
        (tables.projection_summary, "mean", deaths.value[:, :, -1, ..., 0]),
        (tables.projection_life, "mean", life.value[:, :, :-1, :, 0]),
        (tables.projection_life, "difference_upper", life.difference[:, :, :-1, :, 7]),
    ):
        assert np.isfinite(array).any()
        assert_array_equal(table(result)[column].dropna(), array[np.isfinite(array)])
    assert_equal(result.checks[1][0].yearly, record.checks[1][0].yearly)
    assert result.at_interest(4) is None
    assert result.at_interest(record.settings.interest) is not None


def test_a_back_test_of_format_1_gives_its_own_scores(old):
    record = old["validation"]
    result = of_validation.restored(old_validation.converted(record), Context(record.dataset, Settings(), ()))
    assert (result.ids, result.labels) == (record.ids, record.labels)
    assert_allclose(result.mae, np.nanmean(np.abs(record.forecasts[..., 0] - record.observed), axis=(1, 4)))
    assert_allclose(result.crps, np.nanmean(record.forecasts[..., 3], axis=(1, 4)))
