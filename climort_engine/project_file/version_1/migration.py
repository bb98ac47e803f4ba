"""A format-1 project becomes one run, with the same results."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import xarray as xr

from climort_engine.common.arrays import Array
from climort_engine.project_file.groups import Groups
from climort_engine.project_file.version_1 import of_fit, of_projection, of_validation
from climort_engine.project_file.version_1.records import Record, Records

_CONVERTERS = {
    "fit": of_fit.converted,
    "validation": of_validation.converted,
    "waves": of_validation.converted,
    "projection": of_projection.converted,
}


def migrated(old: dict[str, Any], load_array: Callable[[str], Array], written_by: str) -> dict[str, Any]:
    decode = Records(old["records"], load_array).decode
    settings, readings, scenarios = vars(decode(old["settings"])), decode(old["readings"]), decode(old["scenarios"])
    outcomes = {stage: decode(stored) for stage, stored in old["results"].items()}
    if "projection" in outcomes:
        # As it was computed.
        settings["long_term_improvement"] = "none"
    datasets, results = [], []
    if outcomes:
        data = outcomes.get("data") or next(iter(outcomes.values())).dataset
        in_files = sorted(
            {name for reading in readings if reading.kind == "deaths" for name in reading.table["region"]}
        )
        regions = {
            name: f"⟦region {in_files.index(others[0]) + 1}⟧"
            for name, others in zip(data.regions, data.other_names, strict=True)
        }
        futures = {scenario.name: f"⟦scenario {s}⟧" for s, scenario in enumerate(scenarios, 1)}
        marked = _marker(regions | futures)
        data.regions = tuple(regions.values())
        datasets.append({"groups": _dataset(data), "notices": _notices(data.notices, marked)})
        for stage, outcome in outcomes.items():
            results.append({"stage": stage, "climort": written_by, "settings": settings, "dataset": 0})
            if stage == "projection":
                outcome.scenarios = tuple(futures[name] for name in outcome.scenarios)
                outcome.assumptions = tuple(
                    (futures.get(name, name), marked(text)) for name, text in outcome.assumptions
                )
            if stage != "data":
                outcome.dataset = data
                results[-1] |= {"groups": _CONVERTERS[stage](outcome), "notices": _notices(outcome.notices, marked)}
    return {
        "readings": list(map(_reading, readings)),
        "scenarios": [vars(scenario) | {"readings": list(map(_reading, scenario.readings))} for scenario in scenarios],
        "runs": [{"name": "Run 1", "settings": settings, "following": [], "results": list(range(len(results)))}],
        "current_run": 0,
        "book": [],
        "datasets": datasets,
        "results": results,
    }


def _marker(placeholders: dict[str, str]) -> Callable[[str], str]:
    """Sentences were stored with the names in them. One that could pass for a word, a number or a file is left."""
    names = sorted((name for name in placeholders if len(name) > 2 and not name[0].isdigit()), key=len, reverse=True)
    pattern = re.compile(rf"(?<![\w.-])(?:{'|'.join(map(re.escape, names))})(?![\w-]|\.\w)")
    return lambda text: pattern.sub(lambda match: placeholders.get(match[0], match[0]), text)


def _notices(notices: Iterable[Record], marked: Callable[[str], str] = str) -> list[dict[str, Any]]:
    return [
        {"text": marked(notice.text), "warning": notice.warning}
        | ({"fix": {"label": notice.fix.label, "settings": dict(notice.fix.settings)}} if notice.fix else {})
        for notice in notices
    ]


def _reading(reading: Record) -> dict[str, Any]:
    return vars(reading) | {"choices": vars(reading.choices), "notices": _notices(reading.notices)}


def _dataset(data: Record) -> Groups:
    cells = {"region": list(data.regions), "age_group": list(data.ages)}
    daily = {
        name: ("day", np.concatenate([getattr(climate, field) for climate in data.climate]))
        for name, field in (("mean", "mean"), ("min", "low"), ("max", "high"))
    }
    radiant = [
        np.full(366, np.nan) if (excess := climate.radiant_excess) is None else excess for climate in data.climate
    ]
    groups = {
        "deaths": xr.Dataset(
            {"deaths": ((*cells, "week"), data.deaths), "excluded": ("week", data.excluded)},
            cells | {"week": data.weeks},
            {"measure": data.measure, "synthetic": data.synthetic, "other_names": data.other_names},
        ),
        "climate": xr.Dataset(daily).assign(
            first_day=("region", [climate.start for climate in data.climate]),
            days=("region", [len(climate.mean) for climate in data.climate]),
            radiant_excess=(("region", "day_of_year"), np.array(radiant)),
        ),
    }
    if people := data.population:
        groups["population"] = xr.Dataset(
            {"population": ((*cells, "year"), people.figures)},
            {"year": people.first_year + np.arange(people.figures.shape[2])},
            {"on_1_january": False},
        )
    return groups
