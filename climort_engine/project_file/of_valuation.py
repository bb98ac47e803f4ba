"""The values of lives and policies, as the file keeps them."""

import xarray as xr

from climort_engine.actuarial.valuation import Valuation
from climort_engine.project_file.groups import Context, Groups


def stored(valuation: Valuation) -> Groups:
    groups = {"lives": valuation.lives, "basis": xr.Dataset(attrs={"in_words": valuation.basis})}
    return groups | ({} if valuation.portfolio is None else {"portfolio": valuation.portfolio})


def restored(groups: Groups, context: Context) -> Valuation:
    basis = groups["basis"].attrs["in_words"]
    return Valuation(context.dataset, groups["lives"], groups.get("portfolio"), basis, context.notices)
