"""Fits that the first release saved. Never replace the files: they stand for what users have."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal

from climort_engine.common.settings import Settings
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset
from climort_engine.data.population import Population
from climort_engine.models.catalogue import fit_model
from climort_engine.project_file.groups import Context
from climort_engine.project_file.of_fit import restored, stored
from climort_engine.project_file.version_1.of_fit import converted
from climort_engine.project_file.version_1.records import Records
from tests.fits import exhibits_of, tables_of

POOLED, PUBLISHED = (Path(__file__).with_name(f"{name}.climort") for name in ("version_1", "version_1_published"))


def record_and_fit(path):
    with zipfile.ZipFile(path) as archive:
        content = json.loads(archive.read("analysis.json"))
        record = Records(content["records"], lambda name: np.load(archive.open(name))).decode(content["results"]["fit"])
    data = record.dataset
    climate = tuple(DailyClimate(**vars(daily)) for daily in data.climate)
    dataset = Dataset(
        data.regions, data.ages, data.weeks, data.deaths, Population(**vars(data.population)), climate, data.excluded
    )
    return record, restored(converted(record), Context(dataset, Settings(**vars(record.settings)), ()))


@pytest.mark.parametrize("path", [POOLED, PUBLISHED], ids=["pooled", "published"])
def test_an_old_fit_keeps_its_numbers(path):
    record, fit = record_and_fit(path)
    for r, (old, effect) in enumerate(zip(record.effects, fit.effects, strict=True)):
        assert_array_equal(effect.design.exposures, old.design.exposures)
        assert_allclose(effect.covariance, old.covariance, atol=1e-14)
        # Only the basis that it was fitted with turns its coefficients into its climate component.
        component = effect.component(fit.dataset.climate[r], fit.dataset.weeks[fit.used[r]])
        assert_allclose(component, record.climate_component[r][:, fit.used[r]], atol=1e-10)
    for old, sarima in zip(record.dynamics, fit.dynamics, strict=True):
        np.testing.assert_equal(vars(sarima), vars(old) | {"order": tuple(vars(old.order).values())})
    assert all("nan" not in exhibit.sentence for exhibit in exhibits_of(fit=fit).values())
    assert all(stored(fit)[name].identical(group) for name, group in converted(record).items())


def test_an_old_published_fit_is_what_the_model_gives_today():
    _, fit = record_and_fit(PUBLISHED)
    today = tables_of(fit_model(fit.dataset, fit.settings))
    for name, table in tables_of(fit).items():
        assert_frame_equal(table, today[name], rtol=1e-3, atol=1e-4, obj=name)


def test_an_old_pooled_fit_keeps_its_trend_and_its_season_of_three_harmonics():
    record, fit = record_and_fit(POOLED)
    old = record.pooling.background
    np.testing.assert_equal({name: getattr(fit.background.trend, name) for name in vars(old.trend)}, vars(old.trend))
    np.testing.assert_equal(vars(fit.background.season), vars(old.season))
    assert fit.background.season.coefficients.shape[2] == 6
    assert tuple(tables_of(fit)["pooling"].itertuples(index=False)) == record.pooling.sizes
