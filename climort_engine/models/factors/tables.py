"""The time factors as tidy tables."""

import numpy as np
import pandas as pd

from climort_engine.common.weeks import week_labels
from climort_engine.effects.tables import long_table
from climort_engine.models.factors.result import FactorFit
from climort_engine.models.model import OwnTable


def age_parameters(fit: FactorFit) -> pd.DataFrame:
    parts = []
    for factor in fit.decomposition.factors:
        levels = np.nan if factor.region is None else fit.decomposition.levels[factor.region]
        columns = {"region": fit.factor_name(factor), "age_group": fit.dataset.ages, "a": levels, "b": factor.loadings}
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def time_factors(fit: FactorFit) -> pd.DataFrame:
    factors = fit.decomposition.factors
    names, values = [fit.factor_name(factor) for factor in factors], np.array([factor.values for factor in factors])
    return long_table({"region": names, "week": week_labels(fit.dataset.weeks)}, value=values).dropna()


def sarima(fit: FactorFit) -> pd.DataFrame:
    rows: list[tuple[object, ...]] = []
    for factor, model in zip(fit.decomposition.factors, fit.dynamics, strict=True):
        terms = [(*term, error) for term, error in zip(model.terms.items(), model.standard_errors(), strict=True)]
        names = fit.factor_name(factor), model.label
        rows += [(*names, *term) for term in terms]
        if not terms:
            rows.append((*names, None, np.nan, np.nan))
    return pd.DataFrame(rows, columns=["region", "order", "term", "estimate", "std_error"])


FACTOR_TABLES = (
    OwnTable(
        "age_parameters",
        age_parameters,
        "model",
        "Levels and loadings",
        "a: log of {rate}; b: no unit",
        "region,age_group,a,b",
    ),
    OwnTable("time_factors", time_factors, "model", "Time factors", "log scale", "region,week,value"),
    OwnTable("sarima", sarima, "diagnostics", "Orders and coefficients of the time factors", "no unit", "region,order"),
)
