"""The yardsticks, as the catalogue takes them."""

from climort_engine.models.model import Model
from climort_engine.models.rivals.forecast import guibert, madaniyazi, seasonal

MODELS = (
    Model("madaniyazi", "Madaniyazi", "Deaths regressed on trend, season and weather.", forecaster=madaniyazi),
    Model("guibert", "Guibert", "The weather's effect is removed first, then Li-Lee.", forecaster=guibert),
    Model("seasonal", "Seasonal", "A plain yearly curve, and no weather.", with_climate=False, forecaster=seasonal),
)
