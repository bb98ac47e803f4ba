"""A fit of any model as groups of labelled arrays.

fit      The attribute `model`; which weeks count; the fitted log rates and the weather's part of them.
trace    The largest change of each parameter in each pass.
curves   Each region's basis, coefficients and their errors. A model without climate has no such group.
details  The model's own arrays.

A region's terms are a constant, the cross-basis, then the wave terms that it has. Its `covariance` is the lower
triangle, row by row, over age groups and, within each, terms. NaN fills up what is shorter than another region's.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from climort_engine.basis.cross_basis import CrossBasis
from climort_engine.basis.design import Design
from climort_engine.basis.waves import WAVE_NAMES, WaveRule
from climort_engine.common.arrays import Array
from climort_engine.data.dataset import Dataset
from climort_engine.fitted.fit import Change, ClimateEffect, Fit
from climort_engine.fitted.labelled import CELL, CELL_BY_WEEK, Variables, labelled, padded
from climort_engine.models.catalogue import MODELS
from climort_engine.project_file.groups import Context, Groups


def stored(fit: Fit) -> Groups:
    axes = fit.dataset.regions, fit.dataset.ages, fit.dataset.weeks
    weekly: Variables = {
        "week_counts": (("region", "week"), fit.used),
        "log_rate": (CELL_BY_WEEK, fit.fitted_log_rates),
        "weather_part": (CELL_BY_WEEK, fit.climate_component),
    }
    trace: Variables = {
        "pass": ("step", np.array([change.iteration for change in fit.trace], int)),
        "parameter": ("step", np.array([change.parameter for change in fit.trace], str)),
        "change": ("step", [change.size for change in fit.trace]),
    }
    groups = {
        "fit": labelled(weekly, *axes).assign_attrs(model=fit.model),
        "trace": labelled(trace, *axes),
        "details": fit.details,
    }
    return groups | ({"curves": labelled(_curves(fit.effects), *axes)} if fit.effects else {})


def restored(groups: Groups, context: Context) -> Fit:
    weekly, trace = groups["fit"], groups["trace"]
    model, used = MODELS[weekly.attrs["model"]], weekly["week_counts"].values
    if model.result is None:
        raise ValueError(model.id)
    return model.result(
        model.id,
        context.dataset,
        context.settings,
        used,
        tuple(_effects(groups["curves"], context.dataset, used)) if "curves" in groups else (),
        weekly["weather_part"].values,
        weekly["log_rate"].values,
        tuple(map(Change, *(trace[name].values.tolist() for name in ("pass", "parameter", "change")))),
        context.notices,
        groups["details"],
    )


def _curves(effects: Sequence[ClimateEffect]) -> Variables:
    designs = [effect.design for effect in effects]
    squares = (effect.covariance.reshape(effect.coefficients.size, -1) for effect in effects)
    curves: Variables = {
        "exposure_knots": (("region", "exposure_knot"), padded([design.cross.exposure_knots for design in designs])),
        "lag_knots": (("region", "lag_knot"), padded([design.cross.lag_knots for design in designs])),
        "longest_lag": ("region", [design.cross.max_lag for design in designs]),
        "days_of_death": ("region", [design.cross.days_of_death for design in designs]),
        "wave": ("wave", list(WAVE_NAMES.values())),
        "has_wave_term": (
            ("region", "wave"),
            [[term in design.wave_terms for term in WAVE_NAMES] for design in designs],
        ),
        "wave_threshold": (("region", "wave"), [list(map(design.waves.threshold, WAVE_NAMES)) for design in designs]),
        "wave_days": ("region", [design.waves.length for design in designs]),
        "waves_of_daily_mean": ("region", [design.waves.on_daily_mean for design in designs]),
        "coefficient": ((*CELL, "term"), padded([effect.coefficients for effect in effects])),
        "covariance": (("region", "pair"), padded([square[np.tri(len(square), dtype=bool)] for square in squares])),
        "degrees_of_freedom": ("region", [effect.residual_df for effect in effects]),
    }
    if shared := [effect.shared_errors for effect in effects if effect.shared_errors is not None]:
        curves["shared_error"] = (*CELL, "term", "source"), padded(shared)
    return curves


def _effects(curves: xr.Dataset, dataset: Dataset, used: Array) -> Iterator[ClimateEffect]:
    arrays = {str(name): array.values for name, array in curves.data_vars.items()}
    for r, climate in enumerate(dataset.climate):
        region = {name: array[r] for name, array in arrays.items()}
        design = _design(region, climate.mean[climate.during(dataset.weeks[used[r]])])
        terms = design.cross_columns.stop + len(design.wave_terms)
        coefficients = region["coefficient"][:, :terms].copy()
        lower = np.tri(coefficients.size, dtype=bool)
        covariance = np.empty(lower.shape)
        covariance[lower] = covariance.T[lower] = region["covariance"][: lower.sum()]
        shared = region["shared_error"][:, :terms].copy() if "shared_error" in region else None
        freedom = int(region["degrees_of_freedom"])
        yield ClimateEffect(design, coefficients, covariance.reshape(2 * coefficients.shape), freedom, shared)


def _design(region: dict[str, Array], exposures: Array) -> Design:
    exposure_knots, lag_knots = (region[name][~np.isnan(region[name])] for name in ("exposure_knots", "lag_knots"))
    heat, cold = region["wave_threshold"].tolist()
    return Design(
        CrossBasis(exposure_knots, lag_knots, int(region["longest_lag"]), int(region["days_of_death"])),
        WaveRule(heat, cold, int(region["wave_days"]), bool(region["waves_of_daily_mean"])),
        tuple(term for term, fitted in zip(WAVE_NAMES, region["has_wave_term"], strict=True) if fitted),
        exposures,
    )
