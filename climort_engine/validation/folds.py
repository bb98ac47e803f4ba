"""Expanding-window folds."""

from typing import NamedTuple

import numpy as np

from climort_engine.basis.design import climate_days
from climort_engine.common.arrays import Array
from climort_engine.common.messages import Fix, InputError, Notice, counted
from climort_engine.common.settings import Settings
from climort_engine.data.dataset import Dataset

FOLD_SETTINGS = ("initial_weeks", "step_weeks", "horizon_weeks", "folds")
_SHORTEST_TRAINING, _SHORTEST_HORIZON = 60, 4
_LONG_RECORD = 6 * 52


class Fold(NamedTuple):
    training_weeks: int
    scored_weeks: int

    @property
    def scored(self) -> slice:
        return slice(self.training_weeks, self.training_weeks + self.scored_weeks)


def scorable(dataset: Dataset, settings: Settings) -> Array:
    """[region, week]. Every model is scored on the same weeks, whether it uses the weather or not."""
    return dataset.counting(max(climate_days(settings), 6 + settings.wave_days))


def proposed_folds(dataset: Dataset, settings: Settings) -> dict[str, int] | None:
    """The paper's folds where they suit the record's length; None when it is too short for any."""
    usable = np.flatnonzero(scorable(dataset, settings).mean(axis=0) > 0.5)
    if len(usable) < _SHORTEST_TRAINING + _SHORTEST_HORIZON:
        return None
    paper = {name: getattr(Settings(), name) for name in FOLD_SETTINGS}
    end = int(usable[-1]) + 1
    paper_end = paper["initial_weeks"] + (paper["folds"] - 1) * paper["step_weeks"] + paper["horizon_weeks"]
    if paper_end <= end <= _LONG_RECORD and usable[_SHORTEST_TRAINING] < paper["initial_weeks"]:
        return paper
    trained = max(_SHORTEST_TRAINING, len(usable) // 2)
    initial = int(usable[trained - 1]) + 1
    horizon = int(np.clip((len(usable) - trained) // 2, _SHORTEST_HORIZON, paper["horizon_weeks"]))
    room = end - initial - horizon
    folds = min(paper["folds"], 1 + room // 4)
    step = room // (folds - 1) if folds > 1 else paper["step_weeks"]
    return dict(zip(FOLD_SETTINGS, (initial, step, horizon, folds), strict=True))


def folds_of(dataset: Dataset, settings: Settings) -> tuple[tuple[Fold, ...], list[Notice]]:
    total, counts = len(dataset.weeks), scorable(dataset, settings).sum(axis=0) > 0
    ends = settings.initial_weeks + settings.step_weeks * np.arange(settings.folds)
    planned = [Fold(int(end), min(settings.horizon_weeks, total - int(end))) for end in ends if end < total]
    folds = tuple(fold for fold in planned if counts[fold.scored].any())
    proposal = proposed_folds(dataset, settings)
    cure, fix = "Add more weeks of data.", None
    if proposal:
        cure = f"Other folds would suit it ({', '.join(f'{name}={value}' for name, value in proposal.items())})."
        fix = Fix("Use those folds", tuple(proposal.items())) if proposal != _in_force(settings) else None
    if not folds:
        raise InputError(
            f"The data has {counted(total, 'week')}, which leaves none to score after training on "
            f"{settings.initial_weeks}. {cure}",
            fix=fix,
        )
    notices = []
    if len(folds) < settings.folds or folds[-1].scored_weeks < settings.horizon_weeks:
        whole = sum(fold.scored_weeks == settings.horizon_weeks for fold in folds)
        text = (
            f"Of {counted(settings.folds, 'fold')}, the data has weeks to score for {len(folds)}, and {whole} in full."
        )
        # The folds that suit the data can lose one to an excluded period, which casts no doubt on the others.
        could_be_better = proposal != _in_force(settings)
        notices.append(Notice(f"{text} {cure * could_be_better}".strip(), could_be_better, fix))
    elif total - folds[-1].scored.stop > _LONG_RECORD / 3 and counts[folds[-1].scored.stop :].sum() > 104:
        notices.append(
            Notice(f"The folds use only the first {folds[-1].scored.stop} of {total} weeks. {cure}", fix=fix)
        )
    return folds, notices


def _in_force(settings: Settings) -> dict[str, int]:
    return {name: getattr(settings, name) for name in FOLD_SETTINGS}
