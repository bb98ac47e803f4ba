from climort_engine.project.stages import FIT, VALIDATION


def test_comparing_models_and_adopting_the_best(user):
    user.fit_example()
    user.session.set(initial_weeks=102, step_weeks=8)
    user.next()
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


def test_the_wave_comparison_takes_one_click(user):
    user.fit_example()
    user.next()
    user.session.set(folds=1)
    user.pane.comparison.setCurrentIndex(1)
    user.wait()
    assert user.sentence.startswith("The wave definition that forecasts best")
