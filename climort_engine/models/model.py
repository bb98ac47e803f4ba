"""What a model's folder tells the rest of the program."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from climort_engine.basis.design import Design, design_for
from climort_engine.charts.exhibit import Topic
from climort_engine.common.arrays import Array
from climort_engine.common.messages import InputError, Notice
from climort_engine.common.progress import Progress
from climort_engine.common.settings import Settings
from climort_engine.data.climate import DailyClimate
from climort_engine.data.dataset import Dataset
from climort_engine.fitted.fit import Fit
from climort_engine.models.background import Background
from climort_engine.models.forecast import Forecast

Fitter = Callable[[Dataset, Settings, Progress], Fit]


class OwnTable(NamedTuple):
    """A tidy table that only some models have. The last four fields are those of `export.tidy.Tidy`."""

    name: str
    make: Callable[[Any], pd.DataFrame]
    section: str
    holds: str
    units: str
    first_columns: str


class Piece(NamedTuple):
    """A topic that only some models have, and where it goes."""

    topic: Topic[Any]
    section: str
    """Of the report, and so also its tab: model, risk or diagnostics."""
    in_report: tuple[str, ...] = ()
    """The charts and tables that a report shows. Charts by region become small multiples."""


@dataclass(frozen=True)
class Model:
    id: str
    label: str
    summary: str
    with_climate: bool = True
    needs_regions: bool = False
    ignores: tuple[str, ...] = ()
    """Settings that have no effect on it."""
    own_settings: tuple[str, ...] = ()
    """Those that have an effect on no other model."""

    fit: Fitter | None = None
    """None for a model that is only a yardstick."""
    result: type[Fit] | None = None
    """The subclass that `fit` returns."""
    design: Callable[[str, DailyClimate, Array, Settings], tuple[Design, list[Notice]]] = design_for
    pools_regions: bool = False
    """Whether a region's curve depends on the other regions' data."""
    fit_alone: Fitter | None = None
    """Gives one region's curves, where `fit` needs several regions."""
    tables: tuple[OwnTable, ...] = ()
    pieces: tuple[Piece, ...] = ()

    forecaster: Callable[[Dataset, Array, Settings, Progress], Forecast] | None = None
    """None for a model that cannot be back-tested."""
    projector: Callable[[Any, bool, Progress], Background] | None = None
    """None for a model that cannot be projected."""
    trend_pace: str = ""
    """Which pace of improvement its projection carries on."""
    projection_caveat: str = ""
    """What to bear in mind about its projected deaths."""

    def objection(self, dataset: Dataset) -> str:
        """Why the model cannot be used on this data; empty when it can."""
        if self.needs_regions and len(dataset.regions) < 2:
            return f"{self.label} needs at least two regions to find what they have in common"
        return ""

    @property
    def models_counts(self) -> bool:
        return bool(self.result and self.result.models_counts)

    def require_forecasts(self) -> None:
        if self.forecaster is None:
            raise InputError(f"{self.label} makes no forecasts, so it cannot be back-tested. Choose another model.")

    def forecast(self, training: Dataset, weeks: Array, settings: Settings, progress: Progress) -> Forecast:
        """From training data, the later weeks asked for, with their observed weather."""
        self.require_forecasts()
        assert self.forecaster
        return self.forecaster(training, weeks, settings, progress)

    def background(self, fit: Fit, with_trend: bool, progress: Progress) -> Background:
        """Future mortality apart from the weather."""
        if self.projector is None:
            raise InputError(
                f"{self.label} says nothing of future mortality, so it cannot be projected. Choose another model."
            )
        return self.projector(fit, with_trend, progress)
