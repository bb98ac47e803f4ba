"""Deaths that heat and cold caused, against a climate that stays at the minimum-mortality exposure."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.common.randomness import Purpose, stream
from climort_engine.common.weeks import iso_years, year_weights
from climort_engine.effects.risk import RiskCurve
from climort_engine.fitted.fit import Fit

CAUSES = ("heat", "cold", "total")
_DRAWS = 2000
_KNOWN: WeakKeyDictionary[Fit, dict[int, "Attribution"]] = WeakKeyDictionary()


def growth_per_log(log_risk: Array, growth: Array) -> Array:
    """(exp(s) − 1) / s, given its numerator.

    Heat and cold multiply. Times each one's part of s, this shares their joint effect so that the parts add up.
    """
    return np.divide(growth, log_risk, out=np.ones_like(growth), where=np.abs(log_risk) > 1e-4)


@dataclass(frozen=True, eq=False)
class Attribution:
    """One region. The age axis ends with all ages together, and the year axis with all years together."""

    years: Array
    weeks: Array
    """[year]: how many weeks count."""
    all_deaths: Array
    """[age, year]"""
    deaths: Array
    """[age, year, cause, 3]: the estimate and its 95 % interval."""
    all_deaths_a_year: Array
    """[age]"""
    deaths_a_year: Array
    """[age, cause, 3]. Every week of the year has the same weight, however many of its instances count."""

    @classmethod
    def of(cls, fit: Fit, region: int) -> "Attribution":
        known = _KNOWN.setdefault(fit, {})
        if region not in known:
            known[region] = cls._simulated(fit, region)
        return known[region]

    @classmethod
    def _simulated(cls, fit: Fit, region: int) -> "Attribution":
        data, effect, used = fit.dataset, fit.effects[region], fit.used[region]
        weeks, observed = data.weeks[used], data.deaths[region][:, used]
        years = np.unique(iso_years(weeks))
        in_year = np.vstack([iso_years(weeks) == years[:, None], np.ones(len(weeks)), year_weights(weeks)])
        draws = effect.draws(_DRAWS, stream(0, Purpose.ATTRIBUTION, region))
        coefficients = np.concatenate([effect.coefficients[..., None], draws], axis=2)
        weather, by_age = effect.design.weather(data.climate[region], weeks), []
        for a, deaths in enumerate(observed):
            sides = effect.design.split_at(RiskCurve.of(fit, region, a).safest, weather)
            heat, cold = sides @ coefficients[a]
            saved = -(heat + cold).clip(-50)
            share = growth_per_log(saved, np.expm1(saved))
            parts = [(in_year * deaths) @ (share * each) for each in (heat, cold)]
            by_age.append(np.stack([*parts, sum(parts)], axis=1))
        values = np.array([*by_age, sum(by_age)])
        interval = np.percentile(values[..., 1:], [2.5, 97.5], axis=-1)
        all_deaths = np.vstack([observed, observed.sum(axis=0)]) @ in_year.T
        summary, counts = np.stack([values[..., 0], *interval], axis=-1), in_year[:-1].sum(axis=1).astype(int)
        return cls(years, counts, all_deaths[:, :-1], summary[:, :-1], all_deaths[:, -1], summary[:, -1])
