"""How a risk curve reads in sentences and on axes."""

from climort_engine.charts.chart import Axis
from climort_engine.charts.wording import degrees
from climort_engine.common.messages import counted
from climort_engine.effects.risk import RiskCurve


def risk_axis(curve: RiskCurve, limits: tuple[float, float] | None = None) -> Axis:
    return Axis(f"Relative risk against {degrees(curve.centre)}", limits=limits)


def days_that_count(curve: RiskCurve) -> str:
    cross = curve.effect.design.cross
    day = "the day of death" if cross.days_of_death > 1 else "the week's last day"
    return f"{day} and the {counted(cross.max_lag, 'day')} before it" if cross.max_lag else f"{day} alone"
