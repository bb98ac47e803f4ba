"""A projection is stored as the labelled arrays that it holds."""

import numpy as np
import xarray as xr

from climort_engine.project_file import of_checks
from climort_engine.project_file.groups import Context, Groups
from climort_engine.projection.result import Outcome, Projection


def stored(projection: Projection) -> Groups:
    subjects, sentences = np.array(projection.assumptions, str).T
    basis = {
        "closing_years": projection.closing_years,
        "summer": projection.summer,
        "assumption_of": ("assumption", subjects),
        "assumption_text": ("assumption", sentences),
    }
    return {
        "weekly": projection.weekly,
        "annual": projection.annual.level,
        "annual_difference": projection.annual.difference,
        "closing": projection.closing.level,
        "closing_difference": projection.closing.difference,
        "trend": projection.trend,
        "checks": of_checks.stored(projection.checks),
        "basis": xr.Dataset(basis, attrs={"with_climate": projection.with_climate}),
    }


def restored(groups: Groups, context: Context) -> Projection:
    basis = groups["basis"]
    subjects, sentences = (basis[name].values.tolist() for name in ("assumption_of", "assumption_text"))
    return Projection(
        context.dataset,
        context.settings,
        weekly=groups["weekly"],
        annual=Outcome(groups["annual"], groups["annual_difference"]),
        closing=Outcome(groups["closing"], groups["closing_difference"]),
        closing_years=basis["closing_years"],
        summer=basis["summer"],
        trend=groups["trend"],
        checks=of_checks.restored(groups["checks"]),
        with_climate=basis.attrs["with_climate"],
        assumptions=tuple(zip(subjects, sentences, strict=True)),
        notices=context.notices,
    )
