"""The factors and hot years, as the file keeps them."""

from climort_engine.actuarial.factors import Factors
from climort_engine.project_file.groups import Context, Groups


def stored(factors: Factors) -> Groups:
    changes = factors.changes.to_dataset(name="changes")
    return {"factors": changes, "hot_years": factors.hot_years, "worst_summers": factors.worst_summers}


def restored(groups: Groups, context: Context) -> Factors:
    stored = groups["factors"]["changes"], groups["hot_years"], groups["worst_summers"]
    return Factors(context.dataset, *stored, context.settings.factor_causes, context.notices)
