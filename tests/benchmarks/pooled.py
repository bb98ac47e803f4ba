"""The pooled model's cost, and its forecasts beside every other model's on the three real data sets."""

import numpy as np

from climort_engine.common.arrays import Z_95
from climort_engine.common.settings import Settings
from climort_engine.common.workers import allow_helpers
from climort_engine.models.catalogue import fit_model
from climort_engine.validation.folds import proposed_folds
from climort_engine.validation.run import validate
from tests.benchmarks.measure import cost_of_call, fastest, report
from tests.daily import MEASURES, beside_the_standard, recovered
from tests.engine.models.test_pooled import curve_errors
from tests.support import CELL, dataset_of, reference
from tests.synthetic import synthetic

POOLED = Settings(model="pooled")
TRUTHS = {
    "a season and a trend": {},
    "neither": {"season": 0, "improvement": 0},
    "three times the heat effect, one region": {"heat": 3, "regions": 1},
    "15 deaths a week": {"deaths": 15},
}


def seconds_to_fit(regions, weeks):
    dataset = synthetic(regions, weeks)
    return fastest(lambda: fit_model(dataset, POOLED), repeats=1)


def compare(name, dataset, folds):
    result = validate(dataset, Settings(**folds))
    scores = dict(zip(result.ids, result.relative_mae.values, strict=True))
    ours, at = scores.pop("pooled"), result.ids.index("pooled")
    rival = min(scores, key=scores.get)
    report(f"{name}: MAE over the next best ({rival})", ours / scores[rival], at_most=1)
    report("  95 % coverage", 100 * result.mean_coverage.values[at], "%")
    papers = [result.mae.values[i] for i, model in enumerate(result.ids) if model not in ("pooled", "seasonal")]
    return result.mae.values[at], np.min(papers, axis=0)


if __name__ == "__main__":
    study = dataset_of("study")
    report("Fit of the study", fastest(lambda: fit_model(study, POOLED)), "s", at_most=2)
    large = cost_of_call(seconds_to_fit, 100, 1043)
    report("Fit of 100 regions over 20 years", float(large.output), "s", at_most=120)
    report("  peak memory", large.megabytes, "MB", at_most=2000)
    for model in ("pooled", "dlnm-lc"):
        settings = Settings(model=model, waves="percentile")
        for measure, rows in beside_the_standard(settings).groupby("measure"):
            report(f"{model}: {measure} over the daily standard's, median", rows["ratio"].median())
            report("  places inside its interval", rows["inside"].sum(), at_least=8 if model == "pooled" else None)
        for days in (0.3, 3):
            for measure, ratio in zip(MEASURES, recovered(settings, days, range(4)), strict=True):
                report(f"{model}: {measure} over the truth, when heat fades in {days} days", ratio)
        for name, truth in TRUTHS.items():
            errors, deviations = curve_errors(model, range(20), **truth)
            report(f"{model}: error in log risk, with {name}", np.sqrt(np.mean(errors**2)))
            report("  95 % coverage", 100 * np.mean(np.abs(errors) <= Z_95 * deviations), "%")
    allow_helpers()
    best_printed = reference("published/validation_mae").groupby(CELL)["mae_x100"].min().to_numpy() / 100
    study_errors, own_best = compare("Study", study, {})
    report("  over the best of our own runs of the paper's six", np.exp(np.log(study_errors / own_best).mean()))
    ratios = study_errors.ravel() / best_printed
    report("  over the best of the paper's six", np.exp(np.log(ratios).mean()), at_most=0.85)
    report("  cells in which it is lower", (ratios < 1).sum(), at_least=11)
    for place in ("netherlands", "italy"):
        dataset = dataset_of(place, last_week="2019-W52")
        compare(f"{place.title()}, proposed folds", dataset, proposed_folds(dataset, POOLED))
        compare(f"{place.title()}, the paper's folds", dataset, {})
