from PySide6.QtWidgets import QPushButton

from climort_engine.project.stages import FIT, PROJECTION, VALIDATION


def test_comparing_models_and_adopting_the_best(user):
    user.fit_example()
    user.session.set(initial_weeks=102, step_weeks=8)
    user.go_to("Validate")
    user.click(user.pane.back_test_button)
    user.click(user.pane.propose_button)
    assert not user.pane.propose_button.isVisible()
    user.session.set(folds=2, model="lc")
    user.pane.boxes["guibert"].click()
    user.run()
    assert "guibert" not in user.project.current(VALIDATION).ids
    assert "forecasts best" in user.sentence
    user.open_tab("Forecasts")
    folds = user.pane.tabs.options["Fold"]
    folds.setCurrentIndex(1)
    folds.activated.emit(1)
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
    exhibit = user.pane.cross_check.view.exhibit
    assert exhibit.blocks[-1].frame["Method"].tolist() == ["The paper's", "Pooled", "Two-stage"]
    assert user.state("Validate") == "done"
    user.session.set(paths=20, answer_years="2031:2040")
    user.next()
    user.next()
    assert "The methods were compared" in user.pane.page.toPlainText()


def test_a_model_without_a_forecast_says_so_and_offers_one_that_has(user):
    user.fit_example()
    user.session.set(model="two-stage", paths=20)
    user.run()
    user.go_to("Project")
    user.run()
    assert "more deaths a year from heat" in user.sentence
    assert "has no forecast" in user.notices
    user.click(next(button for button in user.pane.notices.findChildren(QPushButton) if button.text() == "Use Pooled"))
    user.run()
    assert user.project.current(PROJECTION)


def test_the_wave_comparison_takes_one_click(user):
    user.fit_example()
    user.go_to("Validate")
    user.click(user.pane.back_test_button)
    user.session.set(folds=1)
    user.pane.comparison.setCurrentIndex(1)
    user.wait()
    assert user.sentence.startswith("The wave definition that forecasts best")
