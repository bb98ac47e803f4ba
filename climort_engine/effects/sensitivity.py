"""How a risk curve changes with the choices that the data cannot make."""

from contextlib import suppress
from dataclasses import replace

from climort_engine.effects.risk import RiskCurve
from climort_engine.messages import InputError
from climort_engine.models.catalogue import MODELS
from climort_engine.models.fitted import Fit
from climort_engine.parallel import single_threaded_blas
from climort_engine.progress import SILENT

TRIED = {"exposure_df": (2, 3, 4, 5), "lag_df": (2, 3, 4, 5), "max_lag": (7, 14, 21, 28)}


@single_threaded_blas()
def varied_curves(fit: Fit, region: int, age: int, setting: str) -> dict[int, RiskCurve]:
    """The curve refitted at each value that can be estimated, all against the fit's own centre."""
    own = RiskCurve.of(fit, region, age)
    curves = {getattr(fit.settings, setting): own}
    alone = replace(fit.dataset.only(region), excluded=~fit.used[region])
    # Li-Lee's climate regression is Lee-Carter's on the same weeks, and needs no other region.
    refit = MODELS["dlnm-lc" if fit.model == "dlnm-ll" else fit.model].fit
    assert refit
    for value in set(TRIED[setting]) - curves.keys():
        with suppress(InputError):
            varied = refit(alone, fit.settings.changed({setting: value, "sarima_search": "fast"}), SILENT)
            curves[value] = RiskCurve(varied.effects[0], age, own.centre)
    return dict(sorted(curves.items()))
