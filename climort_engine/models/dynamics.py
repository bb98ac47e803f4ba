"""Choose the time-series model of each time factor."""

from collections.abc import Sequence

from climort_engine.models.lee_carter import Factor
from climort_engine.progress import Progress
from climort_engine.settings import Settings
from climort_engine.timeseries.pmdarima_search import search_with_pmdarima
from climort_engine.timeseries.sarima import Sarima
from climort_engine.timeseries.search import search


def choose_dynamics(factors: Sequence[Factor], settings: Settings, progress: Progress) -> tuple[Sarima, ...]:
    find = search if settings.sarima_search == "fast" else search_with_pmdarima
    models = []
    for done, factor in enumerate(factors):
        progress.step(done / len(factors), f"Choosing a SARIMA for time factor {done + 1} of {len(factors)}")
        models.append(find(factor.values, progress))
    return tuple(models)
