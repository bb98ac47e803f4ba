"""The pooled model, as the catalogue takes it."""

from climort_engine.models.convergence import CONVERGENCE
from climort_engine.models.factors.exhibits import FACTORS
from climort_engine.models.factors.tables import FACTOR_TABLES
from climort_engine.models.model import Model
from climort_engine.models.pooled.columns import pooled_design
from climort_engine.models.pooled.exhibits import BESIDE_PUBLISHED, PARTS
from climort_engine.models.pooled.fit import fit_pooled
from climort_engine.models.pooled.forecast import forecast_pooled
from climort_engine.models.pooled.result import PooledFit
from climort_engine.models.pooled.tables import POOLING

MODELS = (
    Model(
        "pooled",
        "Pooled",
        "Climort's own: a trend and a season beside the weather, with ages and regions informing each other.",
        ignores=("exposure_df", "lag_df", "family", "intervals", "sarima_search"),
        fit=fit_pooled,
        result=PooledFit,
        design=pooled_design,
        pools_regions=True,
        tables=(*FACTOR_TABLES, POOLING),
        pieces=(BESIDE_PUBLISHED, FACTORS, CONVERGENCE, PARTS),
        forecaster=forecast_pooled,
        projector=lambda fit, with_trend, progress: fit.background,
        trend_pace="the pace at the end of the data",
    ),
)
