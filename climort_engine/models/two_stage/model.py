"""The two-stage model, as the catalogue takes it."""

from climort_engine.models.convergence import CONVERGENCE
from climort_engine.models.model import Model
from climort_engine.models.two_stage.bases import two_stage_design
from climort_engine.models.two_stage.exhibits import POOLING
from climort_engine.models.two_stage.fit import fit_two_stage
from climort_engine.models.two_stage.result import TwoStageFit
from climort_engine.models.two_stage.tables import TWO_STAGE_TABLES

MODELS = (
    Model(
        "two-stage",
        "Two-stage",
        "The field's standard, on daily or weekly deaths. It gives curves and the answer, and no forecast.",
        ignores=(
            *("exposure_df", "lag_df", "family", "intervals", "sarima_search", "max_iterations", "tolerance"),
            *("waves", "heat_threshold", "cold_threshold", "wave_percentile", "wave_days"),
        ),
        own_settings=("exposure_knots", "time_df"),
        fit=fit_two_stage,
        result=TwoStageFit,
        design=two_stage_design,
        pools_regions=True,
        tables=TWO_STAGE_TABLES,
        pieces=(POOLING, CONVERGENCE),
    ),
)
