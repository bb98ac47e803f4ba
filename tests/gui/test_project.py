from climort_engine.data.example import example_scenarios


def test_a_warming_path_needs_no_file_and_opens_with_the_answer(user):
    user.fit_example()
    user.session.edit(scenarios=())
    user.session.set(paths=100)
    user.go_to("Project")
    user.click(user.pane.scenarios.warming_button)
    editor = user.pane.scenarios.editor
    editor.year.setValue(2035)
    user.click(editor.use_button)
    user.run()
    assert "2026–2035, +2 °C by 2035 brings" in user.sentence
    assert "than No further warming (95 % interval" in user.sentence
    assert user.pane.in_force.isVisible()


def test_a_second_model_joins_a_scenario(user, tmp_path):
    for name, scenario in zip("ab", example_scenarios(), strict=True):
        scenario.readings[0].table.query("date < '2023'").to_csv(tmp_path / f"{name}.csv", index=False)
    user.fit_example()
    user.session.edit(scenarios=())
    user.session.set(paths=100)
    user.go_to("Project")
    card = user.pane.scenarios
    user.click(card.add_button, picking=[tmp_path / "a.csv"])
    card.edit(user.analysis.scenarios[0])
    user.click(card.editor.files.add_button, picking=[tmp_path / "b.csv"])
    card.editor.name.setText("Both")
    user.click(card.editor.use_button)
    user.run()
    assert "Both pools 2 climate runs" in user.notices
