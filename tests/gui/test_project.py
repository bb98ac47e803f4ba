import re

import pandas as pd
import pytest

from climort_engine.data.example import example_scenarios
from climort_engine.project.stages import ANSWER


def test_a_warming_path_needs_no_file_and_opens_with_the_answer(user):
    user.fit_example()
    user.go_to("Project")
    user.session.edit(scenarios=())
    user.click(user.pane.scenarios.warming_button)
    editor = user.pane.scenarios.editor
    editor.year.setValue(2035)
    user.click(editor.use_button)
    assert "Under +2 °C by 2035, 2026–2035 is 1.4 °C warmer than 2012–2019" in user.sentence
    user.pick(user.pane.years.first, "2021")
    assert "2021–2030 is" in user.sentence
    user.open_tab("Assumptions")
    assert "Adaptation" in dict(user.exhibit.facts)


def test_a_second_model_joins_a_scenario(user, tmp_path):
    for name, scenario in zip("ab", example_scenarios(), strict=True):
        scenario.readings[0].table.query("date < '2023'").to_csv(tmp_path / f"{name}.csv", index=False)
    user.fit_example()
    user.go_to("Project")
    user.session.edit(scenarios=())
    card = user.pane.scenarios
    user.click(card.add_button, picking=[tmp_path / "a.csv"])
    card.edit(user.project.scenarios[0])
    user.click(card.editor.files.add_button, picking=[tmp_path / "b.csv"])
    card.editor.name.setText("Both")
    user.click(card.editor.use_button)
    assert "Both pools 2 climate runs" in user.notices


def test_nothing_but_next_gives_the_recommended_answer(user):
    user.import_place("netherlands")
    user.session.set(measure="air", paths=20, compare="pooled,seasonal")
    user.wait()
    for _ in range(4):
        user.next()
    assert (user.project.settings.model, user.project.settings.exclude) == ("pooled", ("2020-W10:2022-W52",))
    overall = user.project.current(ANSWER).overall
    heat, cold, net = overall["change"].sel(scenario="SSP2-4.5", statistic="estimate")
    assert cold < 0 < heat
    # The paper's model gives a fall of well over 1 % of all deaths here.
    assert abs(net) < 0.005 * overall["all_deaths"]
    assert user.sentence.index("from heat") < user.sentence.index("from cold") < user.sentence.index("The net")


def test_settings_follow_the_data_until_one_is_chosen(user):
    user.import_place("netherlands")
    user.session.set(measure="air")
    user.wait()
    user.next()
    user.click(user.pane.advice.paper_button)
    assert all(user.pane.fields[name].isVisible() for name in ("exposure_df", "max_lag", "heat_threshold", "tolerance"))
    user.session.set(last_week="2010-W52")
    user.wait()
    assert (user.project.settings.model, user.project.settings.exclude) == ("auto", ())
    user.click(user.pane.advice.recommended_button)
    assert user.project.settings.model == "pooled"


def test_a_portfolio_is_valued_as_soon_as_it_is_added(user, tmp_path):
    (tmp_path / "book.csv").write_text("age,amount,kind,region\n65,1000,annuity,Highmoor\n")
    user.fit_example()
    user.go_to("Project")
    user.open_tab("Values")
    annuity = float(re.search(r"aged 65 .* annuity by .*, from ([\d.]+) to", user.sentence)[1])
    user.click(user.pane.book.add_buttons["portfolio"], picking=[tmp_path / "book.csv"])
    value = re.search(r"value of ([\d,]+)", user.sentence)[1]
    assert float(value.replace(",", "")) == pytest.approx(1000 * annuity, abs=6)
    user.click(user.pane.book.save_button, picking=[tmp_path / "factors.xlsx"])
    assert len(pd.ExcelFile(tmp_path / "factors.xlsx", engine="calamine").sheet_names) > 2 * 3
