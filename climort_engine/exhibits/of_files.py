"""A file as it was understood."""

from climort_engine.charts.exhibit import Table
from climort_engine.common.messages import counted
from climort_engine.common.weeks import week_label, week_labels
from climort_engine.files.choices import TEMPERATURES
from climort_engine.files.reading import KEYS, UNDATED, Reading, days_of

_ROWS_SHOWN = 2000


def as_understood(reading: Reading) -> Table:
    values = [name for name in reading.table.columns if name not in KEYS[reading.kind]]
    frame = reading.table.dropna(subset=values, how="all").head(_ROWS_SHOWN)
    if reading.kind == "deaths":
        frame.insert(2, "week", week_labels(days_of(frame["week_ending"])))
    elif reading.kind == "population":
        frame = frame.assign(year=frame["year"].astype(str).replace(str(UNDATED), ""))
    frame = frame.rename(columns=lambda name: name.replace("_", " ").capitalize() + " (°C)" * (name in TEMPERATURES))
    return Table("first_rows", f"The first rows of {reading.name}", frame)


def reading_sentence(reading: Reading) -> str:
    table = reading.table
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
