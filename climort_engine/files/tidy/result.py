"""From observations to a reading, with its account closed."""

import pandas as pd

from climort_engine.common.messages import InputError, listed
from climort_engine.files.account import UNEXPLAINED
from climort_engine.files.choices import Choices
from climort_engine.files.layout.population_day import DECEMBER
from climort_engine.files.observations import Observations
from climort_engine.files.reading import Reading, counted_once
from climort_engine.files.tidy.climate import tidy_climate
from climort_engine.files.tidy.counts import population_beside_deaths, tidy_deaths, tidy_population


def tidied(found: Observations, kind: str, choices: Choices) -> Reading:
    population = daily = None
    if found.frame["value"].isna().all():
        table = None
    elif kind == "climate":
        table = tidy_climate(found, choices)
    elif kind == "population":
        table = tidy_population(found, choices)
    else:
        (table, daily), population = tidy_deaths(found, choices), population_beside_deaths(found, choices)
    if table is None or table.empty:
        whole = "whole week of deaths" if kind == "deaths" else f"{kind} figures"
        raise InputError(
            f"{found.source} has no {whole} for the chosen regions and years. Widen the choice, or use another file."
        )
    account = found.ledger.closed(found.ledger.remaining if kind == "climate" else _sum_once(found, table, kind))
    if UNEXPLAINED in set(account["why"]):
        found.remark("the figures that were read do not add up to those in the file. Check the result against it", True)
    about = {"account": account} | {
        name: getattr(found, name) for name in ("detected", "aliases", "measure", "model", "sex", "tells_sexes")
    }
    about |= {"on_1_january": bool(found.population_day), "a_year_early": found.population_day == DECEMBER}
    return Reading(
        kind, found.source, table, tuple(dict.fromkeys(found.notices)), population=population, daily=daily, **about
    )


def _sum_once(found: Observations, table: pd.DataFrame, kind: str) -> float:
    once = counted_once(table)
    if len(once) < len(table):
        extra = listed(table.loc[table.index.difference(once.index), "age_group"].unique(), 6)
        found.remark(f"age groups that overlap the rest are used only if you choose them ({extra})")
        found.ledger.leave_out(table[kind].sum() - once[kind].sum(), "in age groups that overlap the rest")
    return float(once[kind].sum())
