import os

import pytest
from hypothesis import settings

from climort_engine.common.settings import Settings
from climort_engine.models.catalogue import fit_model
from tests.services import Services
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


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    """Without a mock, a download fails on its address before any connection is tried."""
    for name in ("CLIMORT_EUROSTAT_URL", "CLIMORT_POWER_URL"):
        monkeypatch.setenv(name, "unreachable://mock")


@pytest.fixture
def services(monkeypatch, tmp_path, no_network):
    regions = {"ITI43": ("Port Selene", 41.9, 12.5), "PT170": ("Vale of Arden", 38.7, -9.1), "UK": ("Highmoor", 53, -1)}
    server = Services(
        "example", regions | {"ITC3": regions["ITI43"], **{f"ITC3{n}": regions["ITI43"] for n in range(1, 5)}}
    )
    for name in ("CLIMORT_EUROSTAT_URL", "CLIMORT_POWER_URL"):
        monkeypatch.setenv(name, server.address)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("CLIMORT_HOME", str(tmp_path / "home"))
    monkeypatch.setattr("climort_engine.download.web.WAITS", (0.01, 0.01))
    yield server
    server.stop()
