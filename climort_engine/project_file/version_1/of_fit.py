"""A fit of format 1, as the groups of format 2. Both formats are fixed, so no class of the engine is used."""

from collections.abc import Sequence

import numpy as np

from climort_engine.fitted.labelled import CELL, CELL_BY_WEEK, Variables, labelled, padded
from climort_engine.project_file.groups import Groups
from climort_engine.project_file.version_1.records import Record


def converted(record: Record) -> Groups:
    variables: dict[str, Variables] = {
        "fit": {
            "week_counts": (("region", "week"), record.used),
            "log_rate": (CELL_BY_WEEK, record.fitted_log_rates),
            "weather_part": (CELL_BY_WEEK, record.climate_component),
        },
        "trace": {
            "pass": ("step", np.array([change.iteration for change in record.trace], int)),
            "parameter": ("step", np.array([change.parameter for change in record.trace], str)),
            "change": ("step", [change.size for change in record.trace]),
        },
        "details": _factors(record) | (_pooling(record.pooling) if record.pooling else {}),
    }
    if record.effects:
        variables["curves"] = _curves(record.effects)
    data = record.dataset
    groups = {name: labelled(group, data.regions, data.ages, data.weeks) for name, group in variables.items()}
    groups["fit"].attrs["model"] = record.model
    return groups


def _curves(effects: Sequence[Record]) -> Variables:
    designs = [effect.design for effect in effects]
    rules = [design.waves for design in designs]
    squares = (effect.covariance.reshape(effect.coefficients.size, -1) for effect in effects)
    return {
        "exposure_knots": (("region", "exposure_knot"), padded([design.cross.exposure_knots for design in designs])),
        "lag_knots": (("region", "lag_knot"), padded([design.cross.lag_knots for design in designs])),
        "longest_lag": ("region", [design.cross.max_lag for design in designs]),
        # Every model then counted its lags from the week's last day.
        "days_of_death": ("region", [1] * len(designs)),
        "wave": ("wave", ["heat", "cold"]),
        "has_wave_term": (
            ("region", "wave"),
            [[term in design.wave_terms for term in ("hwd", "cwd")] for design in designs],
        ),
        "wave_threshold": (("region", "wave"), [(rule.heat_threshold, rule.cold_threshold) for rule in rules]),
        "wave_days": ("region", [rule.length for rule in rules]),
        "waves_of_daily_mean": ("region", [rule.on_daily_mean for rule in rules]),
        "coefficient": ((*CELL, "term"), padded([effect.coefficients for effect in effects])),
        "covariance": (("region", "pair"), padded([square[np.tri(len(square), dtype=bool)] for square in squares])),
        "degrees_of_freedom": ("region", [effect.residual_df for effect in effects]),
    }


def _factors(record: Record) -> Variables:
    factors, plain, dynamics = record.decomposition.factors, record.factors_without_climate, record.dynamics
    weeks = len(record.dataset.weeks)
    series = np.full((len(factors), weeks), np.nan)
    for row, sarima in zip(series, dynamics, strict=True):
        row[: weeks - sarima.weeks_since][-len(sarima.series) :] = sarima.series
    orders = [sarima.order for sarima in dynamics]
    return {
        "level": (CELL, record.decomposition.levels),
        "factor_region": ("factor", [-1 if factor.region is None else factor.region for factor in factors]),
        "loading": (("factor", "age_group"), [factor.loadings for factor in factors]),
        "time_factor": (("factor", "week"), [factor.values for factor in factors]),
        "loading_without_climate": (("factor", "age_group"), [factor.loadings for factor in plain]),
        "time_factor_without_climate": (("factor", "week"), [factor.values for factor in plain]),
        "sarima_series": (("factor", "week"), series),
        "sarima_order": (
            ("factor", "sarima_polynomial"),
            [(order.ar, order.ma, order.seasonal_ar, order.seasonal_ma) for order in orders],
        ),
        "sarima_differenced": ("factor", [sarima.differenced for sarima in dynamics]),
        "sarima_coefficient": (("factor", "sarima_term"), [sarima.coefficients for sarima in dynamics]),
        "sarima_variance": ("factor", [sarima.variance for sarima in dynamics]),
        "sarima_log_likelihood": ("factor", [sarima.loglik for sarima in dynamics]),
        "sarima_fallback": ("factor", [sarima.fallback for sarima in dynamics]),
    }


def _pooling(pooling: Record) -> Variables:
    trend, season = pooling.background.trend, pooling.background.season
    terms, parts, sizes = zip(*pooling.sizes, strict=True)
    distinct_terms = list(dict.fromkeys(terms))
    return {
        "course": (CELL_BY_WEEK, pooling.course),
        "season": (CELL_BY_WEEK, pooling.season),
        "dispersion": (CELL, pooling.dispersion),
        "term": ("term", distinct_terms),
        "varies_by": ("varies_by", list(dict.fromkeys(parts))),
        "term_size": (("term", "varies_by"), np.reshape(sizes, (len(distinct_terms), -1))),
        "last_level": (CELL, trend.level),
        "last_slope": (CELL, trend.slope),
        "trend_covariance": ((*CELL, "trend_row", "trend_column"), trend.covariance),
        "yearly_step": (CELL, trend.walk),
        "weekly_noise": (CELL, pooling.background.noise_size),
        "season_coefficient": ((*CELL, "harmonic"), season.coefficients),
        "season_response": ((*CELL, "harmonic", "climate_coefficient"), padded(season.response)),
        "factor_swing": ("swing_harmonic", season.factor_swing),
    }
