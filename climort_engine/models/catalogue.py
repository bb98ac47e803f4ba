"""Every model behind one small interface. A new model needs its own module and one entry here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from climort_engine.basis.design import Design, design_for
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, Notice
from climort_engine.common.parallel import single_threaded_blas
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.settings import Settings
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset
from climort_engine.fitted.fit import Fit
from climort_engine.models import rivals
from climort_engine.models.background import Background
from climort_engine.models.forecast import Forecast, forecast_published
from climort_engine.models.improvement import published_background
from climort_engine.models.pooled.columns import pooled_design
from climort_engine.models.pooled.fit import fit_pooled, pooled_background
from climort_engine.models.pooled.forecast import forecast_pooled
from climort_engine.models.published import fit_published


@dataclass(frozen=True)
class Model:
    id: str
    label: str
    summary: str
    forecast: Callable[[Dataset, Array, Settings, Progress], Forecast]
    """From training data, the later weeks asked for, with their observed weather."""
    fit: Callable[[Dataset, Settings, Progress], Fit] | None = None
    """None for a model that is only a yardstick."""
    needs_regions: bool = False
    with_climate: bool = True
    background: Callable[[Fit, bool, Progress], Background] = published_background
    """For a projection, with or without a trend."""
    design: Callable[[str, DailyClimate, Array, Settings], tuple[Design, list[Notice]]] = design_for
    ignores: tuple[str, ...] = ()
    """Settings that have no effect on it."""

    def objection(self, dataset: Dataset) -> str:
        """Why the model cannot be used on this data; empty when it can."""
        if self.needs_regions and len(dataset.regions) < 2:
            return f"{self.label} needs at least two regions to find what they have in common"
        return ""


def _published(model: str, label: str, summary: str, together: bool, with_climate: bool) -> Model:
    fit = partial(fit_published, model=model, together=together, with_climate=with_climate)

    def forecast(training: Dataset, weeks: Array, settings: Settings, progress: Progress) -> Forecast:
        return forecast_published(fit(training, settings, progress), weeks)

    return Model(model, label, summary, forecast, fit, needs_regions=together, with_climate=with_climate)


MODELS = {
    model.id: model
    for model in (
        _published("lc", "Lee-Carter", "One time factor per region, and no weather.", False, False),
        _published("ll", "Li-Lee", "A common time factor plus one per region, and no weather.", True, False),
        _published("dlnm-lc", "DLNM-Lee-Carter", "Lee-Carter with the lagged effect of heat and cold.", False, True),
        _published("dlnm-ll", "DLNM-Li-Lee", "Li-Lee with the lagged effect of heat and cold.", True, True),
        Model(
            "pooled",
            "Pooled",
            "Climort's own: a trend and a season beside the weather, with ages and regions informing each other.",
            forecast_pooled,
            fit_pooled,
            background=pooled_background,
            design=pooled_design,
            ignores=("exposure_df", "lag_df", "family", "intervals", "sarima_search"),
        ),
        Model("madaniyazi", "Madaniyazi", "Deaths regressed on trend, season and weather.", rivals.madaniyazi),
        Model("guibert", "Guibert", "The weather's effect is removed first, then Li-Lee.", rivals.guibert),
        Model("seasonal", "Seasonal", "A plain yearly curve, and no weather.", rivals.seasonal, with_climate=False),
    )
}


def chosen_model(dataset: Dataset, settings: Settings) -> Model:
    if settings.model != "auto":
        return MODELS[settings.model]
    return MODELS["dlnm-ll" if len(dataset.regions) > 1 else "dlnm-lc"]


@single_threaded_blas()
def fit_model(dataset: Dataset, settings: Settings, progress: Progress = SILENT) -> Fit:
    model = chosen_model(dataset, settings)
    assert model.fit, "the model setting offers only models that can be fitted"
    if objection := model.objection(dataset):
        raise InputError(f"{objection}. Add a region, or choose a Lee-Carter model.")
    progress.step(0, f"Fitting {model.label}")
    return model.fit(dataset, settings, progress)
