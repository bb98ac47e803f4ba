"""How a risk curve changes with the choices that the data cannot make."""

from contextlib import suppress
from dataclasses import replace

from climort_engine.common.messages import InputError
from climort_engine.common.parallel import single_threaded_blas
from climort_engine.common.progress import SILENT
from climort_engine.effects.risk import RiskCurve
from climort_engine.fitted.fit import Fit
from climort_engine.models.model import Model

_TRIED = {"exposure_df": (2, 3, 4, 5), "lag_df": (2, 3, 4, 5), "max_lag": (7, 14, 21, 28)}
_MOST_REGIONS_REFITTED = 12


def tried(model: Model) -> list[str]:
    return [setting for setting in _TRIED if setting not in model.ignores]


@single_threaded_blas()
def refitted_curve(fit: Fit, region: int, age: int, model: Model, **changes: object) -> RiskCurve:
    """The curve under another model or other settings, on the same weeks and against the fit's own centre."""
    refit = model.fit_alone or model.fit
    assert refit
    data, place = replace(fit.dataset.only(region), excluded=~fit.used[region]), 0
    if model.pools_regions and len(fit.effects) <= _MOST_REGIONS_REFITTED:
        data, place = fit.dataset, region
    varied = refit(data, fit.settings.changed(changes | {"sarima_search": "fast"}), SILENT)
    return RiskCurve(varied.effects[place], age, RiskCurve.of(fit, region, age).centre)


def varied_curves(fit: Fit, region: int, age: int, model: Model, setting: str) -> dict[int, RiskCurve]:
    """The curve at each of the setting's choices that can be estimated."""
    curves = {getattr(fit.settings, setting): RiskCurve.of(fit, region, age)}
    for choice in set(_TRIED[setting]) - curves.keys():
        with suppress(InputError):
            curves[choice] = refitted_curve(fit, region, age, model, **{setting: choice})
    return dict(sorted(curves.items()))
