"""How many people a place has at least."""

from functools import cache

from climort_engine.places.find import named
from climort_engine.places.tables import world_table


@cache
def _townspeople() -> dict[str, float]:
    towns = world_table("towns")
    states = towns["people"].groupby(towns["country"] + "." + towns["state"].astype(str)).sum()
    return {**towns["people"].groupby(towns["country"]).sum(), **states}


def townspeople(name: str) -> float:
    """Of the smallest country, state or town of that name; 0 if there is none."""
    sizes = [_townspeople().get(place.code, 0) if place.code else place.weight for place in named(name)]
    return min(filter(None, sizes), default=0)
