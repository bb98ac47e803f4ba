"""Regions that are sums of others."""

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.messages import listed
from climort_engine.files.observations import Observations


def note_sums_of_regions(found: Observations, totals: Array) -> None:
    """`totals` is [region, period]. A sum is of all the others, or of those next to it in the file."""
    if len(totals) < 3 or totals.shape[1] < 4:
        return
    order = found.frame.groupby("region")["row"].min().sort_values(kind="stable").index.to_numpy()
    in_order = np.nan_to_num(totals[order])
    running = np.vstack([np.zeros(totals.shape[1]), in_order.cumsum(axis=0)])
    ends, sums = running.sum(axis=1), []
    for at, own in enumerate(in_order):
        size = own.sum()
        after, before = np.searchsorted(ends, [ends[at + 1] + 0.99 * size, ends[at] - 1.01 * size])
        parts = [running[-1] - own]
        parts += [running[after] - running[at + 1]] if at + 2 < after < len(ends) else []
        parts += [running[at] - running[before]] if before < at - 1 else []
        if any((np.abs(each - own) < 0.01 * own).mean() > 0.9 for each in parts):
            sums.append(found.regions[order[at]])
    if sums:
        what = (
            "is the sum of the other regions. Use it or them"
            if len(sums) == 1
            else "are sums of other regions. Use those or their parts"
        )
        found.remark(f"{listed(sums, 4)} {what}, or deaths will count twice", True)
