"""What is wrong with a climate run over its whole length, beyond what weather and real climate change can explain."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from climort_engine.common.arrays import Array
from climort_engine.common.weeks import DAY, DAYS_PER_YEAR
from climort_engine.data.climate import DailyClimate

_FEWEST_DAYS_IN_MONTH = 20
_LONGEST_ERA = 10
_BY_CHANCE = 1e-3
"""How often weather alone may pass one limit, were nothing allowed for real change."""
_JOINT_LIMIT = 1.2
"""Swing and timing are two sides of one wave. Their joint size passes this about as rarely as either passes 1."""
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
    when: str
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
        first, last = (climate.start + np.array([11, len(climate.mean) + 11]) * DAY).astype("datetime64[M]")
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


def faults_of(run: Years, observed: Years, tries: float = 1) -> list[Fault]:
    """Every era of the run is set against its first, and against the observed years.

    Limits widen with `tries`, the number of independent series that are checked.
    """
    run = run.since(observed.number[0]) if len(observed.number) else run
    if not len(run.number):
        return []
    usual = (observed if len(observed.number) else run).monthly.mean(axis=0)
    summer = (np.argmax(usual + np.roll(usual, 1) + np.roll(usual, -1)) + np.arange(-1, 2)) % 12
    ours, theirs = (each.traits(summer, float(np.angle(usual @ _TURN))) for each in (run, observed))
    if min(abs(usual @ _TURN) / 3, np.median(ours["swing"])) < _WEAKEST_SEASON:
        del ours["timing"]
    found = []
    for own in (True, False) if len(observed.number) else (True,):
        strays = {trait: _stray(trait, run, ours[trait], observed, theirs[trait], own, tries) for trait in ours}
        sizes = {trait: size for trait, (_, size) in strays.items()}
        if "timing" in sizes:
            joint = np.hypot(sizes["swing"], sizes["timing"]) / _JOINT_LIMIT
            for trait in ("swing", "timing"):
                # Only a side that does a fair share is named.
                sizes[trait] = np.maximum(sizes[trait], joint * (sizes[trait] > 0.6))
        for trait, (change, _) in strays.items():
            if sizes[trait][worst := int(sizes[trait].argmax())] > 1:
                span = _span(run.number[worst : worst + run.era])
                words = _drifted(trait, change[worst]) if own else f"{_differs(trait, change[worst])} than observed"
                when = f"between {_span(run.number[: run.era])} and {span}" if own else f"in {span}"
                found.append(Fault(float(sizes[trait][worst]), trait, words, when, own))
    return found


def _stray(
    trait: str, run: Years, ours: Array, observed: Years, theirs: Array, own: bool, tries: float
) -> tuple[Array, Array]:
    """For each era: how far it lies from the run's first or from the observed, and that as a multiple of the limit."""
    limits, era = _LIMITS[trait], run.era
    # Steps from year to year hold the weather and next to none of a drift. Neighbours share a year, so count less.
    steps = np.concatenate([np.diff(ours), np.diff(theirs)])
    noise = np.sqrt((steps @ steps / 2 + 2 * limits.usual_noise**2) / (len(steps) + 2))
    chance = noise * stdtrit(2 / 3 * len(steps) + 2, 1 - _BY_CHANCE / tries)
    means, when = (np.convolve(each, np.ones(era) / era, "valid") for each in (ours, run.number))
    base, then, years = (means[0], when[0], era) if own else (theirs.mean(), observed.number.mean(), len(theirs))
    change, apart = means - base, when - then
    possible = np.sort([-limits.fall * apart, limits.rise * apart], axis=0)
    slack = limits.slack + (0 if own else limits.bias)
    return change, np.abs(change - change.clip(*possible)) / np.hypot(slack, chance * np.sqrt(1 / era + 1 / years))


def in_words(faults: list[Fault]) -> list[str]:
    """Years that hold for the next fault too are said once."""
    later = [*(each.when for each in faults[1:2]), *[""] * len(faults)]
    return [
        each.words if when == each.when else f"{each.words} {each.when}".strip()
        for each, when in zip(faults, later, strict=False)
    ]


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
