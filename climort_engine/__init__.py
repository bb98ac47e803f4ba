"""Climort's calculations. Every submodule is internal: the supported interface is the batch command."""

__version__ = "0.2.0"
CITATION = (
    "Min, Li, Nagler and Li, “Mortality Forecasting under Climate Risk: A Stochastic Approach with Distributed Lag "
    "Non-Linear Models”, arXiv 2506.00561."
)
