"""Write a known table in the layouts and spellings that people use."""

import csv
import datetime
import gzip
import io
import zipfile
from dataclasses import dataclass

import numpy as np
import openpyxl
import pandas as pd
from hypothesis import strategies as st

from climort_engine.common.weeks import WEEK, week_labels

NAMES = ["Roma", "Roma (2)", "Αττική", "NA", "=1+1", "<b>x</b>", "São Paulo", "O'Higgins, Sur", "Ukraine", "Windsor"]
AGES = ["0-4", "5-9", "10-14", "15-64", "65-94", "95+"]
WEEK_SPELLINGS = ["{y}-W{w:02}", "{y}W{w:02}", "{y}-w{w}", "W{w:02} {y}", "KW {w}/{y}", "Week {w} of {y}"]
DATE_SPELLINGS = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y"]
AGE_SPELLINGS = [
    ("{}-{}", "{}+"),
    ("Y{}-{}", "Y_GE{}"),
    ("{} to {} years", "{} years and over"),
    ("From {} to {} years", "{} years or over"),
    ("{}–{}", ">={}"),
    ("Age {} - {}", "Age {} plus"),
]


def random_deaths(seed, names):
    rng = np.random.default_rng(seed)
    weeks = np.datetime64("2020-10-04") + (np.arange(20) + rng.integers(0, 8)) * WEEK
    index = pd.MultiIndex.from_product([sorted(names), AGES, weeks], names=["region", "age_group", "week_ending"])
    deaths = rng.integers(0, 3000, len(index)) * np.where(rng.random(len(index)) < 0.04, np.nan, 1)
    return pd.DataFrame({"deaths": deaths}, index).reset_index()


def random_climate(seed, names):
    rng = np.random.default_rng(seed)
    days = np.datetime64("2019-12-01") + rng.integers(0, 300) + np.arange(70)
    index = pd.MultiIndex.from_product([sorted(names), days], names=["region", "date"])
    mean = rng.normal(8, 9, len(index)).round(1)
    return pd.DataFrame({"mean": mean, "min": (mean - 4.2).round(1), "max": (mean + 5.1).round(1)}, index).reset_index()


def spelt_week(day, spelling):
    year, week = week_labels(np.array([day], "datetime64[D]"))[0].split("-W")
    return spelling.format(y=year, w=int(week))


def spelt_age(label, spelling):
    return spelling[1].format(label[:-1]) if label.endswith("+") else spelling[0].format(*label.split("-"))


def rows_of(table):
    return [[str(name) for name in table.columns], *table.to_numpy(object).tolist()]


@dataclass(frozen=True)
class Saving:
    container: str = "csv"
    separator: str = ","
    encoding: str = "utf-8"
    line_end: str = "\n"
    thousands: bool = False
    dressed: bool = False
    case: object = str
    missing: str = ""

    def cell(self, value):
        if isinstance(value, str):
            return value
        if np.isnan(value):
            return self.missing
        if self.container == "xlsx":
            return value
        text = f"{value:,.10g}" if self.thousands and self.separator in ",;" else f"{value:.10g}"
        return text.translate(str.maketrans(",.", ".,")) if self.separator == ";" else text

    def save(self, rows, folder, keep_case_from=99):
        header = [self.case(text) if i < keep_case_from else text for i, text in enumerate(rows[0])]
        rows = [header, *([self.cell(value) for value in row] for row in rows[1:])]
        if self.dressed:
            rows = [["Table 7: figures for the board"], [], *rows[:5], [], *rows[5:], [], ["Source: our own office"]]
        path = folder / f"mine.{self.container}"
        if self.container == "xlsx":
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            for cell in (cell for row in book.active for cell in row if cell.data_type == "f"):
                cell.data_type = "s"
            book.save(path)
            return path
        text = io.StringIO()
        csv.writer(text, delimiter=self.separator, lineterminator=self.line_end).writerows(rows)
        content = text.getvalue().encode(self.encoding)
        if self.container == "zip":
            with zipfile.ZipFile(path, "w") as archive:
                archive.writestr(zipfile.ZipInfo("data/mine.csv", datetime.date(2020, 1, 1).timetuple()[:6]), content)
        else:
            path.write_bytes(gzip.compress(content) if self.container == "gz" else content)
        return path


savings = st.builds(
    Saving,
    st.sampled_from(["csv", "xlsx", "gz", "zip"]),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"]),
    st.sampled_from(["\n", "\r\n"]),
    st.booleans(),
    st.booleans(),
    st.sampled_from([str, str.upper, str.title]),
    st.sampled_from(["", ":", "NA", ".."]),
)
names = st.lists(st.sampled_from(NAMES), min_size=2, max_size=3, unique=True)
seeds = st.integers(0, 10**6)
