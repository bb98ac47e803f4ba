"""The paper's models, as the catalogue takes them."""

from functools import partial

import pandas as pd

from climort_engine.common.arrays import Array
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.data.dataset import Dataset
from climort_engine.models.convergence import CONVERGENCE
from climort_engine.models.factors.exhibits import FACTORS
from climort_engine.models.factors.tables import FACTOR_TABLES
from climort_engine.models.forecast import Forecast
from climort_engine.models.model import Model
from climort_engine.models.pooled.tables import COLUMNS, POOLING
from climort_engine.models.published.exhibits import SARIMA
from climort_engine.models.published.fit import fit_published
from climort_engine.models.published.forecast import forecast_published
from climort_engine.models.published.improvement import published_background
from climort_engine.models.published.result import PublishedFit

# Scripts can count on this file, which the batch command has always written for these models too.
_NO_POOLING = POOLING._replace(make=lambda fit: pd.DataFrame(columns=COLUMNS))
_COLD_CAVEAT = (
    "This model credits the whole winter peak to cold, and so probably overstates the lives that warming saves. "
    "The pooled model can give a quite different answer: run it too."
)


def _published(model: str, label: str, summary: str, *, together: bool, with_climate: bool) -> Model:
    fit = partial(fit_published, model=model, together=together, with_climate=with_climate)

    def forecast(training: Dataset, weeks: Array, settings: Settings, progress: Progress) -> Forecast:
        return forecast_published(fit(training, settings, progress), weeks)

    return Model(
        model,
        label,
        summary,
        with_climate=with_climate,
        needs_regions=together,
        fit=fit,
        result=PublishedFit,
        # Li-Lee's climate regression is Lee-Carter's on the same weeks, and needs no other region.
        fit_alone=partial(fit, together=False),
        tables=(*FACTOR_TABLES, _NO_POOLING),
        pieces=(FACTORS, CONVERGENCE, SARIMA),
        forecaster=forecast,
        projector=published_background,
        trend_pace="the data's average pace",
        projection_caveat=_COLD_CAVEAT if with_climate else "",
    )


DLNM_LEE_CARTER = _published(
    "dlnm-lc",
    "DLNM-Lee-Carter",
    "Lee-Carter with the lagged effect of heat and cold.",
    together=False,
    with_climate=True,
)
MODELS = (
    _published("lc", "Lee-Carter", "One time factor per region, and no weather.", together=False, with_climate=False),
    _published(
        "ll", "Li-Lee", "A common time factor plus one per region, and no weather.", together=True, with_climate=False
    ),
    DLNM_LEE_CARTER,
    _published(
        "dlnm-ll", "DLNM-Li-Lee", "Li-Lee with the lagged effect of heat and cold.", together=True, with_climate=True
    ),
)
