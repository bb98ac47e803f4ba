"""The answer, as the file keeps it."""

import xarray as xr

from climort_engine.answer.result import Answer
from climort_engine.project_file import of_checks
from climort_engine.project_file.groups import Context, Groups


def stored(answer: Answer) -> Groups:
    return {
        "by_cell": answer.by_cell,
        "by_region": answer.by_region,
        "by_age": answer.by_age,
        "overall": answer.overall,
        "basis": xr.Dataset(attrs={"level_years": answer.level_years, "sex": answer.sex}),
        "checks": of_checks.stored(answer.checks),
    } | ({} if answer.of_ipcc is None else {"of_ipcc": answer.of_ipcc})


def restored(groups: Groups, context: Context) -> Answer:
    first, last = groups["basis"].attrs["level_years"]
    return Answer(
        context.dataset,
        groups["by_cell"],
        groups["by_region"],
        groups["by_age"],
        groups["overall"],
        (first, last),
        groups["basis"].attrs["sex"],
        context.settings.adaptation,
        of_checks.restored(groups["checks"]),
        context.notices,
        groups.get("of_ipcc"),
    )
