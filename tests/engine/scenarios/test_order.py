"""No result depends on the order of files or rows."""

from dataclasses import replace
from itertools import permutations

import netCDF4
import numpy as np
import pandas as pd
import pytest

from climort_engine.common.messages import InputError
from climort_engine.common.progress import SILENT
from climort_engine.common.settings import Settings
from climort_engine.data.example import example_scenarios
from climort_engine.data.inputs import Scenario
from climort_engine.files.netcdf_run import run_name
from climort_engine.files.read import read_file
from climort_engine.models.catalogue import fit_model
from climort_engine.scenarios.members import members_of
from climort_engine.scenarios.prepare import prepare
from tests.support import batch, dataset_of, readings_of, set_flags

CORDEX = {
    "model_id": "RCA4",
    "driving_model_id": "A",
    "driving_model_ensemble_member": "r1i1p1",
    "rcm_version_id": "v1",
}
CORDEX6 = {"source_id": "R", "driving_source_id": "A", "driving_variant_label": "r1i1p1f1", "version_realization": "v1"}
CMIP5 = {"model_id": "M", "realization": 1, "initialization_method": 1, "physics_version": 1}
CMIP6 = {"source_id": "M", "variant_label": "r1i1p1f1"}


@pytest.mark.parametrize("attributes", [CORDEX, CORDEX6, CMIP5, CMIP6])
def test_every_attribute_of_a_run_tells_it_apart_and_the_experiment_does_not(attributes):
    assert len({run_name(attributes), *(run_name(attributes | {key: 2}) for key in attributes)}) == len(attributes) + 1
    assert run_name(attributes | {"experiment_id": "historical"}) == run_name(attributes | {"experiment_id": "rcp85"})


def test_the_driving_model_is_also_read_from_the_driving_experiment():
    short = {"model_id": "RCA4", "rcm_version_id": "v1", "driving_experiment": "A, rcp85, r1i1p1"}
    assert run_name(short) == run_name(CORDEX)


@pytest.fixture(scope="module")
def fit():
    return fit_model(dataset_of("example", regions="Highmoor", age_groups="85+"), Settings(waves="none"))


@pytest.fixture(scope="module")
def cordex(fit, tmp_path_factory):
    """The past and future of two runs that are the truth but for a bias. File names hint at the wrong pairs."""
    seen, folder = fit.dataset.climate[0], tmp_path_factory.mktemp("cordex")
    files = []
    for name, driver, bias, past in (("a_x", "A", -3, 1), ("b_x", "B", 3, 1), ("a_y", "B", 3, 0), ("b_y", "A", -3, 0)):
        values = seen.mean if past else seen.mean[31:] + 1
        with netCDF4.Dataset(folder / f"{name}.nc", "w") as file:
            file.setncatts(CORDEX | {"driving_model_id": driver})
            file.createDimension("time", len(values))
            file.createVariable("time", "f8", ("time",))[:] = np.arange(len(values))
            file["time"].units = f"days since {seen.start if past else '2020-01-01'}"
            file.createVariable("utci", "f8", ("time",))[:] = values + bias + 273.15
        files.append(read_file("climate", folder / f"{name}.nc"))
    return files


def test_cordex_files_are_paired_by_their_driving_model_in_any_order(fit, cordex):
    truth = fit.dataset.climate[0].mean[31:] + 1
    for files in list(permutations(cordex))[::3]:
        runs = prepare(fit, [Scenario("s", files)], Settings(), SILENT)[0][0].in_region(0)
        assert [each.mean[-len(truth) :] for each in runs] == [pytest.approx(truth, abs=1e-3)] * 2


def test_one_runs_past_is_not_joined_to_anothers_future(fit, cordex):
    with pytest.raises(InputError, match=r"a_x.nc.*driven by A.*not joined.*driven by B"):
        prepare(fit, [Scenario("s", (cordex[0], cordex[2]))], Settings(), SILENT)


def test_scenarios_from_different_runs_say_so(fit, cordex):
    def said(*other):
        notices = prepare(fit, [Scenario("all", tuple(cordex)), Scenario("other", other)], Settings(), SILENT)[1]
        return any("difference between climate models" in each.text for each in notices)

    assert said(cordex[0], cordex[3])
    assert not said(*cordex[::-1])


HALVES = {
    "time": (lambda t: t[t["date"] < "2022"], lambda t: t[t["date"] >= "2022"]),
    "variable": (lambda t: t.assign(min=np.nan, max=np.nan), lambda t: t.assign(mean=np.nan)),
    "region": (lambda t: t[t["region"] == "Highmoor"], lambda t: t[t["region"] != "Highmoor"]),
}


@pytest.mark.parametrize("halves", HALVES.values(), ids=HALVES)
def test_unclear_pairs_are_asked_about_and_the_cure_works(halves):
    whole = example_scenarios()[0].readings[0]
    parts = [replace(whole, table=half(whole.table.query("date < '2024'"))) for half in halves]

    def named(*names):
        return [replace(parts[number % 2], name=f"{name}.csv") for number, name in enumerate(names)]

    for names in (("w", "x", "y", "z"), ("w", "x", "y"), ("x (1)", "y (1)", "x (2)", "y (2)")):
        with pytest.raises(InputError, match="do not say which files belong together"):
            members_of(named(*names))
    files = named("runA_x", "runA_y", "runB_x", "runB_y")
    for order in list(permutations(files))[::5]:
        assert members_of(order) == [files[:2], files[2:]]
    files[0] = replace(files[0], model="M")
    assert members_of(files[1::-1]) == [files[:2]]


def test_shuffled_files_and_rows_give_the_same_tables(tmp_path):
    tables = {each.kind: each.table for each in readings_of("example")}
    tables["deaths"] = tables["deaths"].query("week_ending >= '2016' and age_group >= '75'")
    future = example_scenarios()[1].readings[0].table.query("date < '2022'")
    tables["scenario"] = pd.concat([future.assign(model="A"), future.assign(model="B", mean=future["mean"] + 1)])
    results = []
    for seed in range(3):
        rng, folder, flags = np.random.default_rng(seed), tmp_path / str(seed), []
        folder.mkdir()
        for kind, table in tables.items():
            when = table[next(name for name in ("week_ending", "year", "date") if name in table)]
            parts = table.groupby([table["region"].to_numpy() == "Highmoor", (when > when.median()).to_numpy()])
            for number, (_, part) in enumerate(parts):
                path = folder / f"{kind}{number}.csv"
                (part.sample(frac=1, random_state=seed) if seed else part).to_csv(path, index=False)
                flags.append((f"--{kind}", f"s={path}" if kind == "scenario" else path))
        flags = [part for i in (rng.permutation(len(flags)) if seed else range(len(flags))) for part in flags[i]]
        outcome = batch("run", *flags, "--model", "pooled", *set_flags(paths=20), "--out", folder / "out")
        assert outcome.code == 0, outcome.err
        results.append({path.name: path.read_bytes() for path in (folder / "out").glob("*.csv")})
    assert len(results[0]) > 10
    assert [name for name in results[0] for other in results[1:] if other[name] != results[0][name]] == []
