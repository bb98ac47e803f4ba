"""The models that can be fitted, and the one way to fit them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from climort_engine.data.dataset import Dataset
from climort_engine.messages import InputError, Notice
from climort_engine.models.dynamics import choose_dynamics
from climort_engine.models.fitted import Fit
from climort_engine.models.published import fit_published
from climort_engine.parallel import single_threaded_blas
from climort_engine.progress import SILENT, Progress
from climort_engine.settings import Settings


@dataclass(frozen=True)
class Model:
    id: str
    label: str
    summary: str
    fit: Callable[[Dataset, Settings, Progress], Fit]
    needs_regions: bool = False
    with_climate: bool = True

    def objection(self, dataset: Dataset) -> str:
        """Why the model cannot be used on this data; empty when it can."""
        if self.needs_regions and len(dataset.regions) < 2:
            return f"{self.label} needs at least two regions to find what they have in common"
        return ""


def _published(model: str, label: str, summary: str, together: bool, with_climate: bool) -> Model:
    fit = partial(fit_published, model=model, together=together, with_climate=with_climate)
    return Model(model, label, summary, fit, needs_regions=together, with_climate=with_climate)


MODELS = {
    model.id: model
    for model in (
        _published("lc", "Lee-Carter", "One time factor per region, and no weather.", False, False),
        _published("ll", "Li-Lee", "A common time factor plus one per region, and no weather.", True, False),
        _published("dlnm-lc", "DLNM-Lee-Carter", "Lee-Carter with the lagged effect of heat and cold.", False, True),
        _published("dlnm-ll", "DLNM-Li-Lee", "Li-Lee with the lagged effect of heat and cold.", True, True),
    )
}


def chosen_model(dataset: Dataset, settings: Settings) -> Model:
    if settings.model != "auto":
        return MODELS[settings.model]
    return MODELS["dlnm-ll" if len(dataset.regions) > 1 else "dlnm-lc"]


@single_threaded_blas()
def fit_model(dataset: Dataset, settings: Settings, progress: Progress = SILENT) -> Fit:
    model = chosen_model(dataset, settings)
    if objection := model.objection(dataset):
        raise InputError(f"{objection}. Add a region, or choose a Lee-Carter model.")
    progress.step(0, f"Fitting {model.label}")
    fit = model.fit(dataset, settings, progress.part(0, 0.2))
    dynamics = choose_dynamics(fit.decomposition.factors, settings, progress.part(0.2, 1))
    fallbacks = [
        Notice(f"The {fit.factor_name(factor)} time factor {sarima.fallback}.")
        for factor, sarima in zip(fit.decomposition.factors, dynamics, strict=True)
        if sarima.fallback
    ]
    return replace(fit, dynamics=dynamics, notices=(*fit.notices, *fallbacks))
