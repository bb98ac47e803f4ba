"""Read a portfolio of policies, summed by all that their value depends on."""

import numpy as np
import pandas as pd

from climort_engine.common.messages import InputError, Notice, counted
from climort_engine.common.progress import SILENT, Progress
from climort_engine.common.text import squashed
from climort_engine.files.book import KINDS, Sheet, sheets_of
from climort_engine.files.reading import Reading
from climort_engine.files.source import Source
from climort_engine.files.spelling.headings import role_of
from climort_engine.files.spelling.words import sex_of, unbracketed, word_set

_HEADINGS = {
    "amount": word_set("amount benefit sumassured suminsured annualamount benefitamount"),
    "kind": word_set("kind type product policytype benefittype"),
}
_SPELLINGS = (word_set("annuity annuities pension"), word_set("assurance assurances insurance wholelife"))
_KEYS = ["region", "sex", "age", "kind"]
_OLDEST = 130


def _roles(row: list[str]) -> list[str]:
    named = ({role for role, words in _HEADINGS.items() if squashed(unbracketed(text)) in words} for text in row)
    # A policyholder's name is no region.
    return [
        min(own, default="" if squashed(text) == "name" else role_of(text))
        for own, text in zip(named, row, strict=True)
    ]


def read_portfolio(source: Source, progress: Progress = SILENT) -> Reading:
    policies = pd.concat(map(_policies, sheets_of(source, _roles, "age,amount,kind", progress)))
    broken = int((policies["age"] % 1 > 0).sum())
    text = f"{source.name}: the ages of {counted(broken, 'policy', 'policies')} are taken at their last birthday."
    groups = policies.astype({"age": int}).groupby(_KEYS, as_index=False)
    table = groups.agg(amount=("amount", "sum"), policies=("amount", "size"), row=("row", "min"))
    detected = f"{counted(len(policies), 'policy', 'policies')}, with amounts of {table['amount'].sum():,.0f} in all."
    return Reading(
        "portfolio", source.name, table, (Notice(text),) * bool(broken), dict(source.checksums), detected=detected
    )


def _policies(sheet: Sheet) -> pd.DataFrame:
    roles = _roles(sheet.headings)
    if twice := [role for role in (*_KEYS, "amount") if roles.count(role) > 1]:
        row = sheet.grid.row_numbers[sheet.header]
        raise InputError(f"{sheet.grid.place}, row {row}: two columns could be the {twice[0]}. Rename or remove one.")
    age, amount, kind = (roles.index(role) for role in ("age", "amount", "kind"))
    ages, amounts = sheet.figures(age), sheet.figures(amount, are_money=True)
    kinds = sheet.parsed(
        kind, lambda text: next((k for k, words in zip(KINDS, _SPELLINGS, strict=True) if squashed(text) in words), "")
    )
    sheet.reject(~((ages >= 0) & (ages <= _OLDEST)), age, "Give an age in years.")
    sheet.reject(~(amounts >= 0), amount, "Give the amount as a number that is not negative, with no currency sign.")
    sheet.reject(kinds == "", kind, "Give annuity or assurance.")
    frame = pd.DataFrame(
        {"region": "", "sex": "both", "age": ages, "kind": kinds, "amount": amounts, "row": sheet.numbers}
    )
    if "sex" in roles:
        frame["sex"] = sexes = sheet.parsed(roles.index("sex"), lambda text: sex_of(text) if text else "both")
        sheet.reject(~np.isin(sexes, ["male", "female", "both"]), roles.index("sex"), "Give male or female.")
    if "region" in roles:
        frame["region"] = sheet.parsed(roles.index("region"), str)
    return frame
