"""The two-stage model's splines: of the weather, and of time."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline

from climort_engine.basis.cross_basis import CrossBasis
from climort_engine.basis.design import Design, design_for
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Notice
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import DAYS_PER_YEAR
from climort_engine.data.climate import DailyClimate

_LAG_DF = 5
_CLOSEST_KNOTS = 0.01
"""As a share of the range. Rounded or tropical data can give two percentiles the same value."""


def two_stage_design(
    region: str, climate: DailyClimate, weeks: Array, settings: Settings, exposures: Array | None = None
) -> tuple[Design, list[Notice]]:
    """Knots lie at percentiles of `exposures`, or else of these weeks' days. A week's row is its seven days' mean."""
    plain = replace(settings, waves="none", exposure_df=1, lag_df=min(_LAG_DF, settings.max_lag + 1))
    design, _ = design_for(region, climate, weeks, plain)
    percentiles = [0, *sorted(set(map(float, settings.exposure_knots))), 100]
    knots = np.nanpercentile(design.exposures if exposures is None else exposures, percentiles)
    gaps = np.maximum(np.diff(knots), _CLOSEST_KNOTS * np.ptp(knots))
    knots = knots[0] + np.ptp(knots) * np.append(0, gaps.cumsum()) / gaps.sum()
    return replace(design, cross=replace(design.cross, exposure_knots=knots, days_of_death=7)), []


def daily_columns(cross: CrossBasis, exposures: Array) -> Array:
    """[day, column], from consecutive days that start `max_lag` days earlier."""
    windows = np.lib.stride_tricks.sliding_window_view(cross.exposure_basis(exposures), cross.max_lag + 1, axis=0)
    return (np.ascontiguousarray(windows).reshape(-1, cross.max_lag + 1) @ cross.lag_basis[::-1]).reshape(
        -1, cross.size
    )


def time_spline(own_days: Array, days: Array, df_a_year: float, shift: float = 0.0) -> sparse.csr_array:
    """A natural spline with a constant, at `days`. Its knots share `own_days` out evenly, so a gap holds none.

    Each column covers only a few months, which keeps the cost linear in days. `shift` moves the inner knots by
    this share of their spacing.
    """
    pieces = max(round(df_a_year * len(own_days) / DAYS_PER_YEAR), 2)
    knots = np.quantile(own_days, np.r_[0, (np.arange(1, pieces) + shift) / pieces, 1])
    padded = np.pad(knots, 3, "edge")
    columns = len(knots) + 2
    natural = sparse.eye_array(columns, columns - 2, k=-1, format="lil")
    # With no curvature at an end, the outermost coefficient follows from the next two.
    for end, inward, near, far in ((0, 1, *(knots[1:3] - knots[0])), (-1, -1, *(knots[-1] - knots[-2:-4:-1]))):
        natural[end, end], natural[end, end + inward] = 1 + near / far, -near / far
    return sparse.csr_array(BSpline.design_matrix(days.astype(float), padded, 3) @ natural.tocsr())


def conventional_basis(knots: Array) -> Array:
    """[knot after the first, column]: the natural spline of R's `ns`, in which the field pools its curves.

    Regions have different knots, so the pooled result depends on how their splines are written. This one is the
    B-splines without the first, turned by a QR decomposition so that the ends have no curvature.
    """
    splines = BSpline(np.pad(knots, 3, "edge"), np.eye(len(knots) + 2), 3)
    rotation, _ = np.linalg.qr(splines(knots[[0, -1]], 2)[:, 1:].T, mode="complete")
    return splines(knots[1:])[:, 1:] @ rotation[:, 2:]
