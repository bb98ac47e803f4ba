"""Only for project_file/records.py, and goes with it."""

from climort_engine.models.factors.lee_carter import Decomposition, Factor

__all__ = ["Decomposition", "Factor"]
