"""Life tables and portfolios."""

import pytest

from climort_engine.common.messages import InputError
from climort_engine.files.life_table import read_life_table
from climort_engine.files.portfolio import read_portfolio
from climort_engine.files.source import Source


@pytest.fixture
def file(tmp_path):
    def file(text):
        (tmp_path / "mine.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return Source([tmp_path / "mine.csv"])

    return file


@pytest.mark.parametrize(
    ("text", "sex", "year"),
    [
        ("age,qx|60,0.1|61,0.2|62,1", "both", 0),
        ("x;lx|60;1000|61;900|62;720", "both", 0),
        ("Age;Male;Female|60;0,3;0,1|61;0,4;0,2|62;1;1", "female", 0),
        ("sex,age,2030,2040|F,60,0.2,0.1|F,61,0.3,0.2|F,62,1,1", "female", 2040),
        ("Males,,,Females,|age,qx,,age,qx|60,0.3,,60,0.1|61,0.4,,61,0.2|62,1,,62,1", "female", 0),
        (
            "Norway, Life tables (period 1x1), Males||Year Age mx qx ax lx dx Lx Tx ex|"
            + "|".join(f"2019 {age} 0.5 {qx} 0.5 9 1 8 20 2" for age, qx in (("60", 0.1), ("61", 0.2), ("62+", 1))),
            "male",
            2019,
        ),
    ],
)
def test_layouts_of_life_tables(file, text, sex, year):
    table = read_life_table(file(text)).table.query("sex == @sex and year == @year")
    assert (table["age"].tolist(), table["qx"].tolist()) == ([60, 61, 62], pytest.approx([0.1, 0.2, 1]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "age,qx|" + "|".join(f"{age},{1.2 if age == 70 else 0.1}" for age in range(60, 80)),
            "row 12.*at most 1. Correct",
        ),
        ("age,qx|60,0.9|61,1.1|62,1.3", "row 3.*per mille. Divide them by 1,000"),
        ("age,qx (‰)|30,0.5|31,0.6", "row 2.*per mille"),
        ("age,qx|60,0.1|61,0.2|64,0.3", "row 4: ages 62 to 63 are missing"),
        ("age,qx|60,0.1|61,|62,0.3", "row 3: age 61 is missing"),
        ("age,qx|60-64,0.1|65-69,0.2", "row 2.*single years"),
        ("age,qx|60,0.1|60,0.2|61,0.3", "row 3: age 60 comes twice"),
        ("age,lx|60,900|61,950", "row 3: lx rises"),
        ("age,rate|60,0.1", "headings age and qx"),
    ],
)
def test_a_faulty_table_names_the_row_and_the_cure(file, text, message):
    with pytest.raises(InputError, match=message):
        read_life_table(file(text))


def test_policies_are_summed_and_a_name_is_no_region(file):
    reading = read_portfolio(
        file('Name,Age,Sum assured,Type|A,50.7,"1,500",Assurance|B,50,250.50,assurance|C,70,9,pension')
    )
    assert reading.table[["region", "age", "kind", "amount", "policies"]].to_numpy().tolist() == [
        ["", 50, "assurance", 1750.5, 2],
        ["", 70, "annuity", 9, 1],
    ]


@pytest.mark.parametrize(
    ("row", "cure"), [("70,,annuity", "amount"), ("old,5,annuity", "age in"), ("70,5,term", "annuity or")]
)
def test_a_faulty_policy_names_its_row(file, row, cure):
    with pytest.raises(InputError, match=f"row 3.*{cure}"):
        read_portfolio(file(f"age,amount,kind|60,1,annuity|{row}"))
