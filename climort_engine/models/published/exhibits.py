"""The time-series models that were chosen for the time factors."""

import pandas as pd

from climort_engine.charts.exhibit import Cell, Exhibit, Table, Topic
from climort_engine.common.messages import counted
from climort_engine.models.factors import tables
from climort_engine.models.model import Piece
from climort_engine.models.published.result import PublishedFit


def dynamics(fit: PublishedFit, _: Cell) -> Exhibit:
    orders = pd.DataFrame(
        [
            (fit.factor_name(factor), model.label, model.variance, model.loglik, model.aicc)
            for factor, model in zip(fit.decomposition.factors, fit.dynamics, strict=True)
        ],
        columns=["Factor", "Order", "Innovation variance", "Log-likelihood", "AICc"],
    )
    terms = tables.sarima(fit).dropna(subset="term").drop(columns="order")
    terms.columns = ["Factor", "Term", "Coefficient", "Standard error"]
    differenced = sum(model.differenced for model in fit.dynamics)
    return Exhibit(
        f"In forecasts, last year's course is repeated for good by {differenced} of "
        f"{counted(len(orders), 'time factor')}, and the rest fade to their average."
        if differenced
        else "In forecasts, every time factor fades to its average, together with any season that it holds.",
        (
            Table("orders", "Chosen SARIMA orders, period 52", orders, {"Log-likelihood": ".2f", "AICc": ".2f"}),
            Table("coefficients", "SARIMA coefficients", terms, {"Coefficient": ".3f", "Standard error": ".3f"}),
        ),
        "An order reads (p,d,q)(P,D,Q): how many past weeks and past shocks carry on, then the same a year apart."
        + " A standard error is blank where the likelihood has no clear peak."
        * bool(terms["Standard error"].isna().any()),
    )


SARIMA = Piece(
    Topic(
        "sarima",
        "Forecasting (SARIMA)",
        dynamics,
        by_region=False,
        by_age=False,
        slow="Searching for each factor's time-series model",
    ),
    section="diagnostics",
    in_report=("orders",),
)
