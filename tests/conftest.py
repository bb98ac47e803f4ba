import os

import pytest
from hypothesis import settings

from climort_engine.common.settings import Settings
from climort_engine.models.catalogue import fit_model
from tests.support import dataset_of

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The longest test starts first, so that the others run beside it."""
    items.sort(key=lambda item: item.path.name != "test_random_clicks.py")


@pytest.fixture(scope="session")
def study():
    return dataset_of("study")


@pytest.fixture(scope="session")
def example():
    return dataset_of("example")


@pytest.fixture(scope="session")
def example_fit(example):
    return fit_model(example, Settings())
