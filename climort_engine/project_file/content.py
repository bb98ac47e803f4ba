"""A project as plain content: JSON's types, tables and labelled arrays. docs/project-format.md describes it."""

from base64 import b64decode, b64encode
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from climort_engine.common.settings import RECOMMENDABLE, Settings
from climort_engine.data.dataset import Dataset
from climort_engine.data.inputs import Scenario
from climort_engine.project.additions import Additions, ChosenChart
from climort_engine.project.project import Project
from climort_engine.project.recommend import Advice, Recommendation
from climort_engine.project.run import Result, Run
from climort_engine.project.stages import (
    ADVICE,
    ANSWER,
    DATA,
    FACTORS,
    FIT,
    PROJECTION,
    STAGES,
    VALIDATION,
    VALUATION,
    WAVES,
    Stage,
)
from climort_engine.project_file import (
    of_answer,
    of_dataset,
    of_factors,
    of_fit,
    of_projection,
    of_validation,
    of_valuation,
)
from climort_engine.project_file.groups import Context
from climort_engine.project_file.of_sources import (
    restored_notices,
    restored_reading,
    stored_notices,
    stored_reading,
    tuples,
)

Content = dict[str, Any]
_SCHEMAS: dict[Stage[Any], Any] = {
    FIT: of_fit,
    ANSWER: of_answer,
    FACTORS: of_factors,
    VALUATION: of_valuation,
    VALIDATION: of_validation,
    WAVES: of_validation,
    PROJECTION: of_projection,
}
"""Modules with `stored` and `restored`."""


def content_of(project: Project) -> Content:
    """Only results that are up to date are kept, and one that runs share is kept once."""
    by_run = [list(filter(None, map(seen.result, STAGES))) for seen in project.by_run()]
    results = list(dict.fromkeys(result for of_run in by_run for result in of_run))
    datasets = list(dict.fromkeys(_dataset_of(result) for result in results if result.stage is not ADVICE))
    return {
        "readings": list(map(stored_reading, project.readings)),
        "book": list(map(stored_reading, project.book)),
        "scenarios": [
            {
                "name": scenario.name,
                "readings": list(map(stored_reading, scenario.readings)),
                "warming": scenario.warming,
                "ssp": scenario.ssp,
            }
            for scenario in project.scenarios
        ],
        "runs": [
            {
                "name": run.name,
                "settings": vars(run.settings),
                "following": sorted(run.following),
                "results": list(map(results.index, of_run)),
            }
            for run, of_run in zip(project.runs, by_run, strict=True)
        ],
        "current_run": project.at,
        "additions": {
            "commentary": project.additions.commentary,
            "logo": b64encode(project.additions.logo).decode(),
            "charts": [chart._asdict() for chart in project.additions.charts],
        },
        "datasets": [{"groups": of_dataset.stored(data), "notices": stored_notices(data.notices)} for data in datasets],
        "results": [_stored_result(result, datasets) for result in results],
    }


def project_from(content: Content) -> Project:
    project = Project(
        tuple(map(restored_reading, content["readings"])),
        tuple(
            Scenario(
                stored["name"],
                tuple(map(restored_reading, stored["readings"])),
                tuples(stored["warming"]),
                stored.get("ssp", ""),
            )
            for stored in content["scenarios"]
        ),
        tuple(
            Run(run["name"], Settings(**run["settings"]), RECOMMENDABLE.intersection(run["following"]))
            for run in content["runs"]
        ),
        range(len(content["runs"])).index(content["current_run"]),
        tuple(map(restored_reading, content["book"])),
        _restored_additions(**content.get("additions", {})),
    )
    datasets = [of_dataset.restored(data["groups"], restored_notices(data["notices"])) for data in content["datasets"]]
    results: dict[int, Result[Any]] = {}
    runs = []
    for seen, run in zip(project.by_run(), content["runs"], strict=True):
        for at in set(run["results"]) - results.keys():
            results[at] = _restored_result(content["results"][at], datasets, seen)
        runs.append(replace(seen.run, results={results[at].stage: results[at] for at in run["results"]}))
    return replace(project, runs=tuple(runs))


def _restored_additions(commentary: str = "", logo: str = "", charts: Sequence[Content] = ()) -> Additions:
    chosen = (ChosenChart(**{name: tuples(part) for name, part in chart.items()}) for chart in charts)
    return Additions(commentary, b64decode(logo), tuple(chosen))


def _dataset_of(result: Result[Any]) -> Dataset:
    dataset: Dataset = result.outcome if result.stage is DATA else result.outcome.dataset
    return dataset


def _stored_result(result: Result[Any], datasets: list[Dataset]) -> Content:
    stored: Content = {"stage": result.stage.name, "climort": result.version, "settings": vars(result.settings)}
    if result.stage is ADVICE:
        return stored | {"recommendations": list(map(vars, result.outcome.recommendations))}
    stored["dataset"] = datasets.index(_dataset_of(result))
    if result.stage is DATA:
        return stored
    groups = _SCHEMAS[result.stage].stored(result.outcome)
    return stored | {"groups": groups, "notices": stored_notices(result.outcome.notices)}


def _restored_result(stored: Mapping[str, Any], datasets: list[Dataset], project: Project) -> Result[Any]:
    stage, settings = next(stage for stage in STAGES if stage.name == stored["stage"]), Settings(**stored["settings"])
    outcome: Any
    if stage is ADVICE:
        outcome = Advice(tuple(Recommendation(**fields) for fields in stored["recommendations"]))
    elif stage is DATA:
        outcome = datasets[stored["dataset"]]
    else:
        context = Context(datasets[stored["dataset"]], settings, restored_notices(stored["notices"]))
        outcome = _SCHEMAS[stage].restored(stored["groups"], context)
    return Result(stage, outcome, project.key(stage), settings, stored["climort"])
