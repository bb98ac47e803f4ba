"""What became of each column, row and figure of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from climort_engine.common.messages import listed

COLUMNS, ROWS, FIGURES = "Columns", "Rows", "Figures"
USED, SUMMED, LEFT_OUT = "Used", "Summed", "Left out"
UNEXPLAINED = "unexplained"
HEADINGS = "titles and headings"


class Entry(NamedTuple):
    part: str
    fate: str
    why: str
    amount: float
    """Columns; rows; or deaths, people or temperatures."""
    which: str = ""


@dataclass(eq=False)
class Ledger:
    entries: list[Entry] = field(default_factory=list)
    found: float = 0.0
    """The figures in the rows and columns that are read, before any is left out."""

    def leave_out(self, amount: float, why: str) -> None:
        if amount:
            self.entries.append(Entry(FIGURES, LEFT_OUT, why, float(amount)))

    @property
    def remaining(self) -> float:
        return self.found - sum(entry.amount for entry in self.entries if entry.part == FIGURES)

    @classmethod
    def together(cls, ledgers: Sequence["Ledger"]) -> "Ledger":
        return cls([entry for each in ledgers for entry in each.entries], sum(each.found for each in ledgers))

    def closed(self, used: float) -> pd.DataFrame:
        """`used` is counted in the result, so a figure lost or doubled on the way shows as unexplained."""
        lost = self.remaining - used
        entries = [Entry(FIGURES, USED, "in the result", used), *self.entries]
        entries += [Entry(FIGURES, LEFT_OUT, UNEXPLAINED, lost)] * bool(abs(lost) > 1e-7 * self.found + 1e-6)
        return merged([pd.DataFrame(entries)])


def merged(accounts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One line for each reason."""
    whole = pd.concat(accounts)
    rank = {name: at for at, name in enumerate((COLUMNS, ROWS, FIGURES, USED, SUMMED, LEFT_OUT))}
    lines = whole.groupby(["part", "fate", "why"], sort=False, as_index=False).agg(
        amount=("amount", "sum"), which=("which", lambda names: listed(filter(None, dict.fromkeys(names))))
    )
    lines = lines.astype({"amount": float})
    return lines.sort_values(["part", "fate"], key=lambda names: names.map(rank), kind="stable", ignore_index=True)


def amount_of(account: pd.DataFrame, part: str, *fates: str) -> float:
    """With no fate given, of all."""
    lines = account[account["part"] == part]
    return float(lines.loc[lines["fate"].isin(fates or lines["fate"]), "amount"].sum())
