"""Every model, gathered from the folders that `common.model_list` names."""

from importlib import import_module

from climort_engine.common.messages import InputError
from climort_engine.common.model_list import FITTABLE
from climort_engine.common.parallel import single_threaded_blas
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.settings import Settings
from climort_engine.data.dataset import Dataset
from climort_engine.fitted.fit import Fit
from climort_engine.models.model import Model

MODELS: dict[str, Model] = {
    model.id: model
    for folder in dict.fromkeys([*(listed.folder for listed in FITTABLE.values()), "rivals"])
    for model in import_module(f"climort_engine.models.{folder}.model").MODELS
}
FORECASTING = {name: model for name, model in MODELS.items() if model.forecaster}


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
