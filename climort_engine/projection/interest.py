"""The annuity is simulated at a few fixed rates of interest, and read off at any other."""

import numpy as np
import xarray as xr

INTEREST_NODES = np.array([0, 0.25, 1, 3, 5.5, 9, 14, 18, 20])
"""In % a year, over the setting's whole range. They crowd at its ends, which keeps the polynomial steady."""
_LOW_MORTALITY = 0.03
"""An annuity is near 1 / (mortality + interest), and so smooth in the log of that sum."""


def at_rate(annuity: xr.DataArray, percent: float) -> xr.DataArray:
    """By the polynomial through its nodes, which gives a node's own values exactly."""
    nodes, wanted = (np.log(_LOW_MORTALITY + np.log1p(rate / 100)) for rate in (annuity["interest"].values, percent))
    weights = [np.prod([(wanted - other) / (node - other) for other in nodes if other != node]) for node in nodes]
    # The spread falls with the square of that sum. Unscaled, the low rates' noise would leak into the high.
    scales = np.exp(2 * (nodes - wanted))
    return (annuity * xr.DataArray(scales * weights, dims="interest")).sum("interest", skipna=False)
