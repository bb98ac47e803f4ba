"""A file as it was understood."""

import numpy as np
import pandas as pd

from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Chart, Line
from climort_engine.charts.exhibit import Table
from climort_engine.charts.wording import WEEK_AXIS, YEAR_AXIS
from climort_engine.common.messages import counted
from climort_engine.common.weeks import week_label, week_labels
from climort_engine.files.account import (
    COLUMNS,
    FIGURES,
    HEADINGS,
    LEFT_OUT,
    ROWS,
    SUMMED,
    UNEXPLAINED,
    USED,
    amount_of,
)
from climort_engine.files.choices import TEMPERATURES
from climort_engine.files.reading import KEYS, UNDATED, Reading, counted_once, days_of

_ROWS_SHOWN = 2000
_REGIONS_DRAWN = 6
_NOUNS = {"deaths": "deaths", "population": "people", "climate": "temperatures"}


def _shown(reading: Reading) -> pd.DataFrame:
    return reading.table if reading.kind == "climate" else counted_once(reading.table)


def as_understood(reading: Reading) -> Table:
    values = [name for name in reading.table.columns if name not in KEYS[reading.kind]]
    frame = _shown(reading).dropna(subset=values, how="all").head(_ROWS_SHOWN)
    if reading.kind == "deaths":
        frame.insert(2, "week", week_labels(days_of(frame["week_ending"])))
    elif reading.kind == "population":
        frame = frame.assign(year=frame["year"].astype(str).replace(str(UNDATED), ""))
    frame = frame.rename(columns=lambda name: name.replace("_", " ").capitalize() + " (°C)" * (name in TEMPERATURES))
    return Table("first_rows", f"The first rows of {reading.name}", frame)


def reading_sentence(reading: Reading) -> str:
    table = _shown(reading)
    regions = reading.regions[0] if len(reading.regions) == 1 else counted(len(reading.regions), "region")
    if reading.kind == "climate":
        days = days_of(table["date"])
        return f"{regions}, from {days.min()} to {days.max()}."
    ages = counted(table["age_group"].nunique(), "age group")
    if reading.kind == "population":
        first, last = table["year"].min(), table["year"].max()
        return f"{regions} and {ages}, {'undated' if last == UNDATED else f'from {first} to {last}'}."
    weeks = days_of(table.loc[table["deaths"].notna(), "week_ending"])
    return (
        f"{regions} and {ages}, from {week_label(weeks.min())} to {week_label(weeks.max())}: "
        f"{table['deaths'].sum():,.0f} deaths."
    )


def account_line(reading: Reading) -> str:
    """Empty for a reading that came from no file, or from a project saved before accounts were kept."""
    if (account := reading.account) is None:
        return ""
    below_header, shares = account[account["why"] != HEADINGS], []
    for part in (COLUMNS, ROWS):
        used, whole = amount_of(below_header, part, USED, SUMMED), amount_of(below_header, part)
        shares += [f"{'all' if used == whole else f'{used:,.0f} of'} {whole:,.0f} {part.lower()}"] * bool(whole)
    deaths = f": {amount_of(account, FIGURES, USED):,.0f} deaths" * (reading.kind == "deaths")
    verdict = "The totals do not reconcile" if UNEXPLAINED in set(account["why"]) else "Totals reconcile"
    return f"Used {' and '.join(shares)}{deaths}. {verdict}."


def account_text(reading: Reading) -> str:
    assert reading.account is not None
    whole, used, left = (amount_of(reading.account, FIGURES, *fates) for fates in ((), (USED,), (LEFT_OUT,)))
    rest = f"{used:,.0f} are in the result, and {left:,.0f} are left out" if left else "All are in the result"
    return f"The rows and columns that are used hold {whole:,.0f} {_NOUNS[reading.kind]}. {rest}."


def account_table(reading: Reading) -> Table:
    assert reading.account is not None
    lines = reading.account.assign(part=reading.account["part"].replace(FIGURES, _NOUNS[reading.kind].capitalize()))
    names = {"amount": "Number", "part": "Of", "fate": "Fate", "why": "As, or why", "which": "Which"}
    return Table(
        "account", f"What was used of {reading.name}", lines[list(names)].rename(columns=names), {"Number": ",.0f"}
    )


def reading_chart(reading: Reading) -> Chart:
    """The first few regions, with all their ages together."""
    table, time = _shown(reading), KEYS[reading.kind][-1]
    value = reading.kind if reading.kind != "climate" else table[list(TEMPERATURES)].count().idxmax()
    lines = []
    for at, region in enumerate(reading.regions[:_REGIONS_DRAWN]):
        series = table[table["region"] == region].groupby(time)[value].sum(min_count=1)
        if reading.kind != "population":
            step = "7D" if reading.kind == "deaths" else "D"
            series = series.reindex(series.index.union(pd.date_range(series.index[0], series.index[-1], freq=step)))
        x = series.index.to_numpy().astype(int if reading.kind == "population" else "datetime64[D]")
        is_short = np.isfinite(series).sum() < 40
        lines.append(Line(region, x, series.to_numpy(), palette.series_colour(at), thin=not is_short, marked=is_short))
    title, x_axis, y_axis = {
        "deaths": ("Deaths each week", WEEK_AXIS, Axis("Deaths")),
        "population": ("Population", YEAR_AXIS, Axis("People")),
        "climate": (f"Daily {value}{'imum' * (value != 'mean')}", Axis("Date", "date"), Axis("°C")),
    }[reading.kind]
    some = f", in the first {_REGIONS_DRAWN} regions" * (len(reading.regions) > _REGIONS_DRAWN)
    return Chart("as_read", f"{title}, as read{some}", x_axis, y_axis, tuple(lines), wide=True)
