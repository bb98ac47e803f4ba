from PySide6.QtWidgets import QPushButton

from climort_engine.project.stages import FIT, PROJECTION, VALIDATION


def test_comparing_models_and_adopting_the_best(user):
    user.fit_example()
    user.set(compare="lc,dlnm-lc,guibert", folds=2, model="lc")
    user.go_to("Validate")
    user.click(user.pane.options_button)
    user.pane.boxes["guibert"].click()
    user.wait()
    assert "guibert" not in user.project.current(VALIDATION).ids
    assert "forecasts best" in user.sentence
    user.open_tab("Forecasts")
    folds = user.pane.tabs.pickers.options["Fold"]
    user.pick(folds, folds.itemText(1))
    assert user.pane.tabs.view.exhibit.blocks[0].title.startswith("Forecast of fold 2")
    user.click(user.pane.adopt_button)
    assert user.project.current(FIT).effects
    assert user.state("Validate") == "done"


def test_next_after_a_fit_cross_checks_it_and_the_verdict_follows_into_the_report(user):
    user.fit_example()
    fit = user.project.current(FIT)
    user.next()
    assert [run.name for run in user.project.runs] == ["Run 1", "paper", "pooled", "two-stage"]
    assert user.project.on("pooled").current(FIT) is fit
    assert user.exhibit.charts[0].id == "errors"
    user.open_tab("Verdict")
    exhibit = user.exhibit
    assert exhibit.blocks[-1].frame["Method"].tolist() == ["The paper's", "Pooled", "Two-stage"]
    assert user.state("Validate") == "done"
    user.session.set(paths=20, answer_years="2031:2040")
    user.next()
    user.next()
    assert "The methods were compared" in user.pane.page.toPlainText()


def test_a_model_without_a_forecast_says_so_and_offers_one_that_has(user):
    user.fit_example()
    user.set(model="two-stage")
    user.go_to("Project")
    assert "more deaths a year from heat" in user.sentence
    assert "has no forecast" in user.notices
    user.click(next(button for button in user.pane.notices.findChildren(QPushButton) if button.text() == "Use Pooled"))
    assert user.project.current(PROJECTION)


def test_the_wave_comparison_takes_one_click(user):
    user.fit_example()
    user.go_to("Validate")
    user.open_tab("Which waves forecast best?")
    assert user.sentence.startswith("The wave definition that forecasts best")
