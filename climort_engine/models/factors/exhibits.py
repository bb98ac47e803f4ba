"""The time factors and their loadings, with and without climate in the model."""

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, Line
from climort_engine.charts.exhibit import Cell, Exhibit, Table, Topic
from climort_engine.charts.wording import WEEK_AXIS, percent
from climort_engine.common.messages import listed
from climort_engine.models.factors.result import FactorFit
from climort_engine.models.model import Piece


def factors(fit: FactorFit, cell: Cell) -> Exhibit:
    data, region = fit.dataset, fit.dataset.regions[cell.region]
    charts, before, after = [], 0.0, 0.0
    table = {"Ages": data.ages, "Level a": fit.decomposition.levels[cell.region]}
    for factor, plain in zip(fit.decomposition.factors, fit.factors_without_climate, strict=True):
        if not factor.moves(cell.region):
            continue
        layers = [Line("Without climate in the model", data.weeks, plain.values, palette.MUTED, thin=True)]
        if fit.effects:
            layers.append(Line("With climate in the model", data.weeks, factor.values, palette.BLUE, thin=True))
        id, title = ("common", "Common time factor K") if factor.region is None else ("own", f"Time factor κ: {region}")
        charts.append(Chart(id, title, WEEK_AXIS, Axis("Factor (log scale of mortality)"), tuple(layers)))
        table["Common loading B" if factor.region is None else "Loading b"] = factor.loadings
        before += np.nanvar(plain.values) * (plain.loadings**2).sum()
        after += np.nanvar(factor.values) * (factor.loadings**2).sum()
    sentence = f"In {region}, the time factors carry all the variation that age groups share, the seasons included."
    if fit.further_terms:
        # A pooled factor is shrunk, so its variance says nothing of how much the other terms explain.
        terms = listed([*fit.further_terms, "climate"])
        sentence = f"In {region}, the time factors carry what age groups share once the {terms} are allowed for."
    elif fit.effects and before > 0:
        sentence = (
            f"In {region}, the climate accounts for {percent(1 - after / before)} of the variance that the time "
            "factors have without it."
        )
    formats = dict.fromkeys(list(table)[1:], ".4f")
    return Exhibit(
        sentence, (*charts, Table("age_parameters", f"Age parameters: {region}", pd.DataFrame(table), formats))
    )


FACTORS = Piece(Topic("factors", "Time factors", factors, by_age=False), section="model", in_report=("own",))
