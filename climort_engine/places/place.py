"""A place, and the climate regions that it lies in."""

import re
from dataclasses import dataclass

import numpy as np

from climort_engine.common.arrays import Array
from climort_engine.places.tables import world_table

_KILOMETRES_A_RADIAN = 6371
_POINT = re.compile(r"\s*([-+]?\d+(?:\.\d+)?)\s*[,; ]\s*([-+]?\d+(?:\.\d+)?)\s*")


@dataclass(frozen=True)
class Place:
    name: str
    latitude: float
    longitude: float
    what: str = ""
    """Such as "town in Italy"."""
    code: str = ""
    """Of a country, a state or a NUTS region."""
    country: str = ""
    weight: float = 0.0
    """Roughly its people, for telling which of two namesakes is meant."""
    spread_km: float = 0.0
    shares: str = ""
    """Of its people by climate region, as "MED:0.64 WCE:0.36"."""
    has_own_point: bool = True
    """If not, the point is that of a larger region around it: good for warming, but not for weather."""

    @classmethod
    def at(cls, text: str, name: str = "") -> "Place | None":
        """From "41.9,12.5"."""
        if not (match := _POINT.fullmatch(text.replace("−", "-"))):
            return None
        north, east = float(match[1]), float(match[2])
        if abs(north) > 90 or not -180 <= east <= 360:
            return None
        east = east - 360 * (east > 180)
        return cls(name or f"{north:g}, {east:g}", north, east, f"point at {north:g}, {east:g}" * bool(name))

    @property
    def label(self) -> str:
        return f"{self.name} ({self.what})" if self.what else self.name

    @property
    def point(self) -> str:
        return f"{self.latitude:g} {self.longitude:g}"

    def kilometres_to(self, latitudes: Array | float, longitudes: Array | float) -> Array:
        here, there = np.radians(self.latitude), np.radians(latitudes)
        across = np.cos(here) * np.cos(there) * np.sin(np.radians(longitudes - self.longitude) / 2) ** 2
        return 2 * _KILOMETRES_A_RADIAN * np.arcsin(np.sqrt((np.sin((there - here) / 2) ** 2 + across).clip(0, 1)))

    def climate_regions(self) -> tuple[dict[str, float], float]:
        """Their shares, and how many kilometres off the nearest is if the place lies in none."""
        if self.shares:
            shares = {name: float(share) for name, share in (pair.split(":") for pair in self.shares.split())}
            return {name: share / sum(shares.values()) for name, share in shares.items()}, 0.0
        grid = world_table("region_grid")
        south, west, east = (grid[name].to_numpy() for name in ("south", "west", "east"))
        north = np.clip(self.latitude, south, south + 0.5)
        distances = np.min(
            [self.kilometres_to(north, edge) for edge in (west, east, np.clip(self.longitude, west, east))], 0
        )
        return {grid["region"].iloc[distances.argmin()]: 1.0}, float(distances.min())
