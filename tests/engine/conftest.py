import pytest

from tests.support import dataset_of


@pytest.fixture(scope="session")
def invented():
    """Of the study's shape, and with R's results beside it."""
    return dataset_of("invented")
