"""What the settings will mean for this data, shown before fitting."""

from typing import NamedTuple

import numpy as np

from climort_engine.basis.design import Design, climate_days, threshold_advice
from climort_engine.basis.waves import WAVE_NAMES
from climort_engine.charts import palette
from climort_engine.charts.chart import Axis, Bars, Chart, Line
from climort_engine.charts.exhibit import Cell, Exhibit
from climort_engine.charts.wording import YEAR_AXIS, degrees, exposure_label, number
from climort_engine.common.messages import InputError, Notice, counted, listed
from climort_engine.common.settings import Settings
from climort_engine.common.weeks import iso_years, year_weights
from climort_engine.data.dataset import Dataset
from climort_engine.models.catalogue import MODELS, chosen_model
from climort_engine.models.weeks import usable_weeks


class Plan(NamedTuple):
    dataset: Dataset
    settings: Settings

    def weeks(self, region: int) -> np.ndarray:
        return self.dataset.weeks[self._usable()[region]]

    def design(self, region: int, weeks: np.ndarray | None = None) -> tuple[Design, list[Notice]]:
        design, weeks = chosen_model(self.dataset, self.settings).design, self.weeks(region) if weeks is None else weeks
        return design(self.dataset.regions[region], self.dataset.climate[region], weeks, self.settings)

    def _usable(self) -> np.ndarray:
        return usable_weeks(self.dataset, climate_days(self.settings), together=False)

    @property
    def has_waves(self) -> bool:
        return self.settings.waves != "none" and "waves" not in chosen_model(self.dataset, self.settings).ignores

    def waves_in_force(self) -> tuple[str, str]:
        """The kind of threshold, and why it is not the one chosen."""
        lacking = [
            name for name, own in zip(self.dataset.regions, self.dataset.climate, strict=True) if not own.has_extremes
        ]
        if self.settings.waves != "absolute" or not lacking:
            return self.settings.waves, ""
        reason = "Fixed thresholds need daily minima and maxima"
        if len(lacking) == len(self.dataset.regions):
            return "percentile", f"{reason}, which this climate lacks."
        return "absolute", f"{reason}, so percentiles are used in {listed(lacking, 3)}."

    def uses(self, setting: str) -> bool:
        """Whether the setting has any effect, given the others."""
        model = chosen_model(self.dataset, self.settings)
        if not model.with_climate:
            return setting in ("model", "sarima_search")
        if setting in model.ignores or any(
            setting in other.own_settings for other in MODELS.values() if other is not model
        ):
            return False
        with_waves = self.has_waves
        fixed = [
            with_waves and self.settings.waves == "absolute" and climate.has_extremes
            for climate in self.dataset.climate
        ]
        return {
            "heat_threshold": any(fixed),
            "cold_threshold": any(fixed),
            "wave_percentile": with_waves and not all(fixed),
            "wave_days": with_waves,
        }.get(setting, True)

    def notices(self) -> list[Notice]:
        """Raises InputError when these settings cannot be fitted."""
        model = chosen_model(self.dataset, self.settings)
        if objection := model.objection(self.dataset):
            raise InputError(f"{objection}. Choose a Lee-Carter model.")
        if not model.with_climate:
            return []
        weeks = (self.dataset.weeks[usable] for usable in self._usable())
        by_region = [notice for r, own in enumerate(weeks) for notice in self.design(r, own)[1]]
        advice = threshold_advice(self.dataset, self.settings) if self.has_waves else []
        return [*advice, *dict.fromkeys(by_region)]


def wave_days(plan: Plan, cell: Cell) -> Exhibit:
    if not plan.has_waves:
        return Exhibit("No wave terms will be fitted: the risk curve alone will carry the effect of extreme days.")
    region, weeks, rule = plan.dataset.regions[cell.region], plan.weeks(cell.region), plan.design(cell.region)[0].waves
    counts = rule.weekly_counts(plan.dataset.climate[cell.region], weeks)
    years, year_of = np.unique(iso_years(weeks), return_inverse=True)
    bars = tuple(
        Bars(
            f"{WAVE_NAMES[term].capitalize()}-wave days",
            years + shift,
            np.bincount(year_of, counts[term]),
            colour,
            0.38,
        )
        for term, shift, colour in (("hwd", -0.2, palette.HEAT), ("cwd", 0.2, palette.COLD))
    )
    a_year = (counts[term] @ year_weights(weeks) for term in WAVE_NAMES)
    heat, cold = (number(days, ".2g" if days < 1 else ".1f") for days in a_year)
    return Exhibit(
        f"{region} has {heat} heat-wave days a year above {degrees(rule.heat_threshold)}, and {cold} cold-wave days "
        f"below {degrees(rule.cold_threshold)}.",
        (Chart("wave_days", f"Wave days a year in {region}", YEAR_AXIS, Axis("Days"), bars, wide=True),),
    )


def bases(plan: Plan, cell: Cell) -> Exhibit:
    cross = plan.design(cell.region)[0].cross
    exposures = np.linspace(cross.exposure_knots[0], cross.exposure_knots[-1], 120)

    def lines(x: np.ndarray, basis: np.ndarray) -> tuple[Line, ...]:
        return tuple(Line(f"Shape {i + 1}", x, y, palette.series_colour(i)) for i, y in enumerate(basis.T))

    by_exposure = lines(exposures, cross.exposure_basis(exposures))
    by_lag = lines(np.arange(cross.max_lag + 1), cross.lag_basis)
    return Exhibit(
        f"Each age group's response is a weighted sum of {counted(cross.size, 'term')}: every exposure shape "
        "times every lag shape.",
        (
            Chart(
                "exposure_basis",
                "Exposure basis",
                Axis(exposure_label(plan.dataset)),
                Axis("Weight"),
                by_exposure,
                wide=True,
            ),
            Chart("lag_basis", "Lag basis", Axis("Lag (days)", "whole"), Axis("Weight"), by_lag, wide=True),
        ),
    )
