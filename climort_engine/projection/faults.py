"""What is wrong with a climate run over its whole length, beyond what weather and real climate change can explain."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from climort_engine.arrays import Array
from climort_engine.data.climate import DailyClimate
from climort_engine.weeks import DAYS_PER_YEAR

_FEWEST_DAYS_IN_MONTH = 20
_LONGEST_ERA = 10
_BY_CHANCE = 1e-4
"""How often weather alone may pass one limit. It is small because runs, regions and eras are many."""
_WEAKEST_SEASON = 4.0
"""Below this swing, in °C, the warmest time of year has no firm date."""
_TURN = np.exp(2j * np.pi * (np.arange(12) + 0.5) / 12)


class _Limits(NamedTuple):
    """How far a trait may truly move. Weather's part comes on top, and is measured from the years themselves."""

    slack: float
    """For variation between decades."""
    bias: float
    """Against the observed only: for a climate model's small errors."""
    fall: float
    rise: float
    """Both a year."""
    usual_noise: float
    """From year to year at middle latitudes. It counts as two more years, to steady very short records."""


# Level, summer and swing are in °C, timing is in days, and spread is a logarithm.
_LIMITS = {
    "level": _Limits(0.5, 0.7, 0.02, 0.10, 0.6),
    "summer": _Limits(0.5, 1.5, 0.01, 0.13, 0.9),
    "swing": _Limits(0.5, 2.0, 0.08, 0.06, 1.5),
    "timing": _Limits(2.0, 5.0, 0.15, 0.15, 4.0),
    "spread": _Limits(0.05, 0.15, 0.004, 0.004, 0.08),
}


class Fault(NamedTuple):
    size: float
    """As a multiple of its limit."""
    trait: str
    words: str
    drift: bool
    """The run strays from its own start, which no correction mends."""


@dataclass(frozen=True, eq=False)
class Years:
    """A series, as whole years from its first whole month."""

    number: Array
    """The calendar year of each one's middle."""
    monthly: Array
    """[year, month], from January."""
    spread: Array
    """The standard deviation of each year's days about their month's course."""

    @classmethod
    def of(cls, climate: DailyClimate) -> "Years":
        first, last = (np.datetime64(climate.start + day, "M") for day in (11, len(climate.mean) + 11))
        month = np.arange(first, first + (last - first).astype(int) // 12 * 12 + 1)
        edges = (month.astype("datetime64[D]") - climate.start).astype(int).clip(0, len(climate.mean))
        known = np.isfinite(climate.mean)
        values, day = np.where(known, climate.mean, 0), np.arange(len(known)) * known
        n, y, yy, x, xx, xy = (
            np.add.reduceat(np.append(each, 0.0), edges)[:-1].reshape(-1, 12)
            for each in (known, values, values**2, day, day**2, day * values)
        )
        whole = n.min(axis=1) >= _FEWEST_DAYS_IN_MONTH
        n, y, yy, x, xx, xy = (each[whole] for each in (n, y, yy, x, xx, xy))
        scatter = yy - y**2 / n - (xy - x * y / n) ** 2 / (xx - x**2 / n)
        return cls(
            month[5::12].astype(int)[whole] // 12 + 1970,
            np.roll(y / n, first.astype(int) % 12, axis=1),
            np.sqrt((scatter.sum(axis=1) / (n - 2).sum(axis=1)).clip(1e-4)),
        )

    def since(self, year: int) -> "Years":
        kept = self.number >= year
        return Years(self.number[kept], self.monthly[kept], self.spread[kept])

    @property
    def era(self) -> int:
        """How many years are averaged at a time."""
        return min(max(round(len(self.number) / 3), 1), _LONGEST_ERA)

    def traits(self, summer: Array, peak: float) -> dict[str, Array]:
        """For each year. Timing counts from the angle `peak`."""
        wave = self.monthly @ _TURN / 6
        return {
            "level": self.monthly.mean(axis=1),
            "summer": self.monthly[:, summer].mean(axis=1),
            "swing": 2 * np.abs(wave),
            "timing": np.unwrap(np.angle(wave * np.exp(-1j * peak))) * DAYS_PER_YEAR / (2 * np.pi),
            "spread": np.log(self.spread),
        }


def faults_of(run: Years, observed: Years) -> list[Fault]:
    """Every era of the run is set against its first, and against the observed years. The worst comes first."""
    run = run.since(observed.number[0]) if len(observed.number) else run
    if not len(run.number):
        return []
    usual = (observed if len(observed.number) else run).monthly.mean(axis=0)
    summer = (np.argmax(usual + np.roll(usual, 1) + np.roll(usual, -1)) + np.arange(-1, 2)) % 12
    ours, theirs = (each.traits(summer, float(np.angle(usual @ _TURN))) for each in (run, observed))
    if min(abs(usual @ _TURN) / 3, ours["swing"].min()) < _WEAKEST_SEASON:
        del ours["timing"]
    found = [fault for trait in ours for fault in _strays(trait, run, ours[trait], observed, theirs[trait])]
    return sorted(found, key=lambda fault: (not fault.drift, -fault.size))


def _strays(trait: str, run: Years, ours: Array, observed: Years, theirs: Array) -> Iterator[Fault]:
    limits, era = _LIMITS[trait], run.era
    # Steps from year to year hold the weather and next to none of a drift. Neighbours share a year, so count less.
    steps = np.concatenate([np.diff(ours), np.diff(theirs)])
    noise = np.sqrt((steps @ steps / 2 + 2 * limits.usual_noise**2) / (len(steps) + 2))
    chance = noise * stdtrit(2 / 3 * len(steps) + 2, 1 - _BY_CHANCE)
    means, when = (np.convolve(each, np.ones(era) / era, "valid") for each in (ours, run.number))
    bases = [(True, means[0], when[0], era)]
    if len(theirs):
        bases.append((False, theirs.mean(), observed.number.mean(), len(theirs)))
    for own, base, then, years in bases:
        change, apart = means - base, when - then
        possible = np.sort([-limits.fall * apart, limits.rise * apart], axis=0)
        slack = limits.slack + (0 if own else limits.bias)
        sizes = np.abs(change - change.clip(*possible)) / np.hypot(slack, chance * np.sqrt(1 / era + 1 / years))
        if sizes[worst := int(sizes.argmax())] > 1:
            span = _span(run.number[worst : worst + era])
            words = (
                f"{_drifted(trait, change[worst])} between {_span(run.number[:era])} and {span}"
                if own
                else f"{_differs(trait, change[worst])} than observed in {span}"
            )
            yield Fault(float(sizes[worst]), trait, words, own)
            return


def _span(years: Array) -> str:
    return "–".join(map(str, dict.fromkeys(years[[0, -1]])))


def _drifted(trait: str, change: float) -> str:
    up, size = int(change > 0), abs(change)
    return {
        "level": f"the year {('cools', 'warms')[up]} by {size:.1f} °C",
        "summer": f"summers {('cool', 'warm')[up]} by {size:.1f} °C",
        "swing": f"the swing from winter to summer {('shrinks', 'grows')[up]} by {size:.1f} °C",
        "timing": f"the seasons move {size:.0f} days {('earlier', 'later')[up]}",
        "spread": f"the spread of the days {('shrinks', 'grows')[up]} by {_percent(change)}",
    }[trait]


def _differs(trait: str, change: float) -> str:
    up, size = int(change > 0), abs(change)
    return {
        "level": f"the year is {size:.1f} °C {('colder', 'warmer')[up]}",
        "summer": f"summers are {size:.1f} °C {('colder', 'warmer')[up]}",
        "swing": f"the swing from winter to summer is {size:.1f} °C {('smaller', 'larger')[up]}",
        "timing": f"the seasons come {size:.0f} days {('earlier', 'later')[up]}",
        "spread": f"the days vary {_percent(change)} {('less', 'more')[up]}",
    }[trait]


def _percent(log_ratio: float) -> str:
    return f"{100 * abs(np.expm1(min(log_ratio, 10))):.0f} %"
