"""Choose the time-series model of each time factor."""

from collections.abc import Sequence

from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.common.workers import share_out
from climort_engine.models.factors.lee_carter import Factor
from climort_engine.timeseries.pmdarima_search import search_with_pmdarima
from climort_engine.timeseries.sarima import Sarima
from climort_engine.timeseries.search import search


def choose_dynamics(factors: Sequence[Factor], settings: Settings, progress: Progress) -> tuple[Sarima, ...]:
    find = search if settings.sarima_search == "fast" else search_with_pmdarima
    models: dict[int, Sarima] = {}
    progress.step(0, "Choosing the time factors' models")
    for index, model in share_out(find, [factor.values for factor in factors], progress):
        models[index] = model
        progress.step(len(models) / len(factors), "Choosing the time factors' models")
    return tuple(models[index] for index in range(len(factors)))
