"""Every setting, declared once. The forms, the batch command and the manual all read these declarations."""

import difflib
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from climort_engine.common.ages import AgeGroup
from climort_engine.common.messages import InputError, listed
from climort_engine.common.model_list import FITTABLE
from climort_engine.common.weeks import parse_week_label

SECTIONS = {
    "summary": "The brief",
    "answer": "The answer in detail",
    "data": "Data",
    "model": "Model",
    "risk": "Risk curves",
    "loadings": "Climate loadings",
    "attributable": "Attributable deaths",
    "diagnostics": "Diagnostics",
    "validation": "Validation",
    "projection": "Projections",
    "actuarial": "For actuaries",
}


@dataclass(frozen=True)
class Declaration:
    stage: str
    """The first step that depends on the setting: data, fit, validation, projection, answer, actuarial or report."""
    label: str
    help: str
    kind: type
    limits: tuple[float, float] | None = None
    """The range of a number. A setting with both limits and choices takes either."""
    choices: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""
    check: Callable[[str], object] | None = None
    """Raises ValueError for text, or an item of a list, that is not like `example`."""
    example: str = ""
    when_empty: str = "none"

    @property
    def allowed(self) -> str:
        options = list(self.choices)
        if self.limits:
            number = "a whole number" if self.kind is int else "a number"
            options.append(f"{number} from {self.limits[0]:.10g} to {self.limits[1]:.10g}")
        return listed(options, last="or") or f"something like {self.example}"

    def read(self, value: Any) -> Any:
        """The value in its proper type, from that type or from text. Raises ValueError."""
        if self.kind is tuple:
            items = value.split(",") if isinstance(value, str) else value
            return tuple(dict.fromkeys(self._checked(item.strip()) for item in items if item.strip()))
        if isinstance(value, str) and value.strip().lower() in self.choices:
            return value.strip().lower()
        if self.limits:
            number = float(value)
            if not (math.isfinite(number) and self.limits[0] <= number <= self.limits[1]):
                raise ValueError(value)
            if self.kind is int and not number.is_integer():
                raise ValueError(value)
            return self.kind(number)
        if self.choices:
            raise ValueError(value)
        return value.strip() and self._checked(value.strip())

    def show(self, value: Any) -> str:
        if self.kind is tuple:
            return ", ".join(value) or self.when_empty
        if isinstance(value, str):
            return self.choices.get(value, value) or "not set"
        return f"{value:,.10g} {self.unit}".strip()

    def _checked(self, text: str) -> str:
        if self.check:
            self.check(text)
        return text


def _setting(default: Any, stage: str, label: str, help: str, kind: type | None = None, **more: Any) -> Any:
    return field(default=default, metadata={"is": Declaration(stage, label, help, kind or type(default), **more)})


def period_ends(period: str) -> tuple[str, str]:
    """The first and last week of `2020-W10:2022-W52`, or of a single week."""
    first, _, last = period.partition(":")
    if parse_week_label(first) > parse_week_label(last or first):
        raise ValueError(period)
    return first, last or first


def year_span(text: str) -> tuple[int, int]:
    """The first and last year of `2041:2060`, or of a single year."""
    match = re.fullmatch(r"(\d{4})(?: *[-–:] *(\d{4}))?", text)
    if not match or int(match[1]) > int(match[2] or match[1]):
        raise ValueError(text)
    return int(match[1]), int(match[2] or match[1])


def _percentile(text: str) -> None:
    if not 0 < float(text) < 100:
        raise ValueError(text)


def _pair(text: str) -> None:
    if "=" not in text[1:-1]:
        raise ValueError(text)


# fmt: off
@dataclass(frozen=True)
class Settings:
    first_week: str = _setting(
        "", "data", "First week", "Weeks before this one are left out.", check=parse_week_label, example="2015-W02")
    last_week: str = _setting(
        "", "data", "Last week", "Weeks after this one are left out.", check=parse_week_label, example="2019-W52")
    exclude: tuple[str, ...] = _setting(
        (), "data", "Excluded periods", "These weeks keep their place in time but do not count, as for a pandemic.",
        check=period_ends, example="2020-W10:2022-W52")
    regions: tuple[str, ...] = _setting(
        (), "data", "Regions", "The regions to use; all of them when not set.", example="Athens,Rome",
        when_empty="all")
    age_groups: tuple[str, ...] = _setting(
        (), "data", "Age groups", "The age groups to use. Finer groups in the files are summed to make them.",
        check=AgeGroup.from_label, example="65-84,85+", when_empty="as in the files")
    sex: str = _setting(
        "both", "data", "Sex", "One sex, where the files give them apart.",
        choices={"both": "As in the files", "female": "Females", "male": "Males"})
    measure: str = _setting(
        "auto", "data", "The climate is", "UTCI is a felt temperature that also counts wind, humidity and sunshine.",
        choices={"auto": "As the files say", "utci": "UTCI", "air": "Air temperature", "computed": "UTCI, computed"})
    population_date: str = _setting(
        "year", "data", "Populations are for", "Figures for 1 January are moved to each week along straight lines.",
        choices={"year": "The whole year", "january": "1 January"})
    population_scale: str | float = _setting(
        "auto", "data", "Population times", "A number multiplies the population, and no death rate is then refused.",
        float, limits=(1e-6, 1e6), choices={"auto": "As read"}, example="1000")
    rename: tuple[str, ...] = _setting(
        (), "data", "New names", "What to call a region of the deaths.", check=_pair, example="EL30=Athens")
    population_of: tuple[str, ...] = _setting(
        (), "data", "Population matches", "A region and its name in that file.", check=_pair, example="EL30=Attiki")
    climate_of: tuple[str, ...] = _setting(
        (), "data", "Climate matches", "A region, and its name in the climate.", check=_pair, example="EL30=Athens")

    model: str = _setting(
        "auto", "fit", "Model",
        "Pooled is recommended, and Two-stage is the field's standard. The others are the paper's.",
        choices={"auto": "Published default"} | {name: model.choice for name, model in FITTABLE.items()})
    max_lag: int = _setting(
        21, "fit", "Longest lag (L)", "Days of earlier weather that count. The paper counts from the week's end.",
        limits=(0, 60), unit="days")
    exposure_df: int = _setting(
        3, "fit", "Exposure flexibility (df)", "More lets the risk curve bend more, and widens its interval.",
        limits=(1, 8))
    lag_df: int = _setting(
        3, "fit", "Lag flexibility (df)", "More lets the effect rise and fall more freely over the days that follow.",
        limits=(1, 8))
    exposure_knots: tuple[str, ...] = _setting(
        ("10", "75", "90"), "fit", "Knots (percentiles)", "Where the two-stage model's risk curve may bend.",
        check=_percentile, example="10,75,90")
    time_df: float = _setting(
        8.0, "fit", "Time flexibility (df a year)", "More credits more to season and epidemics, and less to weather.",
        limits=(1, 16))
    centre: str | float = _setting(
        "minimum", "fit", "Centre of risk curves", "The exposure at which relative risk is 1.", float,
        limits=(-60, 60), choices={"minimum": "Lowest mortality"}, unit="°C", example="22")
    waves: str = _setting(
        "absolute", "fit", "Heat and cold waves", "Adds the extra effect of several extreme days in a row.",
        choices={"absolute": "Fixed thresholds", "percentile": "Local percentiles", "none": "No wave terms"})
    heat_threshold: float = _setting(
        32.0, "fit", "Heat threshold", "A hot day's maximum is above this. The paper's 32 is a UTCI value.",
        limits=(-20, 60), unit="°C")
    cold_threshold: float = _setting(
        -13.0, "fit", "Cold threshold", "A cold day's minimum is below this. The paper's −13 is a UTCI value.",
        limits=(-70, 40), unit="°C")
    wave_percentile: float = _setting(
        5.0, "fit", "Extreme share of days", "This share of each region's days counts as hot, and as many as cold.",
        limits=(0.5, 25), unit="%")
    wave_days: int = _setting(
        3, "fit", "Wave length", "A wave day is the last of this many extreme days in a row.",
        limits=(1, 14), unit="days")
    family: str = _setting(
        "gaussian", "fit", "Error family", "The paper uses Gaussian errors on log rates.",
        choices={"gaussian": "Gaussian", "quasipoisson": "Quasi-Poisson"})
    max_iterations: int = _setting(
        20, "fit", "Most passes (J)", "Fitting stops after this many passes.", limits=(1, 500))
    tolerance: float = _setting(
        0.01, "fit", "Tolerance (δ)", "Fitting stops once no parameter changes by this much.", limits=(1e-10, 1))
    intervals: str = _setting(
        "classical", "fit", "Intervals", "Newey-West intervals allow for errors that persist from week to week.",
        choices={"classical": "Classical", "newey-west": "Newey-West"})
    sarima_search: str = _setting(
        "fast", "fit", "SARIMA search", "How the time factors' models are chosen. pmdarima can take minutes each.",
        choices={"fast": "Fast", "pmdarima": "pmdarima (slow)"})

    compare: tuple[str, ...] = _setting(
        (), "validation", "Models", "The models to back-test; all of them when not set.", example="dlnm-ll,seasonal",
        when_empty="all")
    initial_weeks: int = _setting(
        102, "validation", "First training period", "The first fold trains on this many weeks.",
        limits=(48, 10_000), unit="weeks")
    step_weeks: int = _setting(
        8, "validation", "Step", "Each fold trains on this many more.", limits=(1, 2000), unit="weeks")
    horizon_weeks: int = _setting(
        78, "validation", "Horizon", "Each fold is scored on this many later weeks.", limits=(1, 1000), unit="weeks")
    folds: int = _setting(
        10, "validation", "Folds", "How many times each model is trained and scored.", limits=(1, 200))

    paths: int = _setting(
        10_000, "projection", "Simulated paths", "More paths give steadier bands and take longer.",
        limits=(20, 100_000))
    seed: int = _setting(
        1, "projection", "Random seed", "The same seed gives the same numbers.", limits=(0, 2**31 - 1))
    improvement: str | float = _setting(
        "estimated", "projection", "Mortality improvement", "The yearly fall in rates for reasons other than climate.",
        float, limits=(-10, 10), choices={"estimated": "Estimated", "none": "None"}, unit="%",
        example="1.5")
    long_term_improvement: str | float = _setting(
        1.5, "projection", "Long-term improvement", "The estimated pace comes to this over 20 years, up to age 85.",
        float, limits=(-5, 5), choices={"none": "None: the pace goes on"}, unit="%", example="1.5")
    bias_correction: str = _setting(
        "auto", "projection", "Bias correction", "How climate-model output is brought into line with observations.",
        choices={
            "auto": "Automatic",
            "quantile": "Quantile mapping",
            "anchor": "Anchor the first five years",
            "none": "None",
        })
    adaptation: float = _setting(
        0.0, "projection", "Adaptation", "The share of the heat effect that is gone by the last year: 0.5 is half.",
        limits=(0, 1))
    interest: float = _setting(
        3.0, "projection", "Interest rate", "A year, for annuities and assurances.", limits=(0, 20), unit="%")
    scenario_of: tuple[str, ...] = _setting(
        (), "projection", "Scenario matches", "A region, and its name in the scenario files.", check=_pair,
        example="EL30=Athens")
    where: tuple[str, ...] = _setting(
        (), "projection", "Where regions are", "For the IPCC's scenarios: a region, and its point, code or town.",
        check=_pair, example="Capital=41.9 12.5")

    answer_years: str = _setting(
        "", "answer", "Years of the answer", "The years that the answer averages; the last ten when not set.",
        check=year_span, example="2041:2060")

    factor_causes: str = _setting(
        "both", "actuarial", "Factors allow for", "A prudent basis may take no credit for milder winters.",
        choices={"both": "Heat and cold", "heat": "Heat alone", "cold": "Cold alone"})

    title: str = _setting(
        "", "report", "Title", "Heads the first page.", example="Heat, cold and mortality")
    author: str = _setting(
        "", "report", "Author", "Your name or your organisation's.", example="Actuarial Department")
    length: str = _setting(
        "auto", "report", "Length", "The brief has six pages at most. The full report adds a technical appendix.",
        choices={"auto": "Brief in the window, else full", "brief": "Brief", "full": "Full report"})
    sections: tuple[str, ...] = _setting(
        (), "report", "Sections", "The full report's sections; all of them when not set.", check=list(SECTIONS).index,
        example=",".join(SECTIONS), when_empty="all")
    report_regions: tuple[str, ...] = _setting(
        (), "report", "Regions in the report", "All of them when not set.", example="Athens,Rome", when_empty="all")
    # fmt: on

    def __post_init__(self) -> None:
        for name, declared in DECLARED.items():
            value = getattr(self, name)
            try:
                object.__setattr__(self, name, declared.read(value))
            except (ValueError, TypeError, AttributeError):
                raise InputError(f"The setting {name} cannot be “{value}”. Use {declared.allowed}.") from None

    def changed(self, values: Mapping[str, Any]) -> "Settings":
        for name in values.keys() - DECLARED.keys():
            near = difflib.get_close_matches(name, DECLARED, n=1)
            cure = f"Did you mean {near[0]}?" if near else f"The settings are {listed(DECLARED, most=99)}."
            raise InputError(f"There is no setting called “{name}”. {cure}")
        return replace(self, **values)

    def unlike(self, other: "Settings") -> dict[str, Any]:
        return {name: own for name, own in vars(self).items() if own != getattr(other, name)}

    def of_stage(self, stage: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name, declared in DECLARED.items() if declared.stage == stage}


DECLARED: dict[str, Declaration] = {each.name: each.metadata["is"] for each in fields(Settings)}

RECOMMENDABLE = frozenset(
    ["model", "waves", "exclude", "last_week", "population_date", "improvement", "bias_correction"]
)
"""The settings that can follow the data."""
OF_PROJECT = frozenset(
    ["rename", "population_of", "climate_of", "scenario_of", "where", *Settings().of_stage("report")]
)
"""The settings that all runs of a project have in common."""

_FLAG = rf"(?:see )?--where [^)]+|(?:see )?--[a-z-]+|the [a-z_]+ setting|(?:{'|'.join(DECLARED)})(?:=[^ )]+)?"
_FLAGS_IN_BRACKETS = re.compile(rf" \((?:{_FLAG})(?:, (?:{_FLAG}))*\)|,? or with [a-z]+_of=[^)]*")


def without_flags(message: str) -> str:
    """Messages name flags and settings in brackets, which mean nothing to someone who has only seen the window."""
    return _FLAGS_IN_BRACKETS.sub("", message)
