import os

import pytest
from hypothesis import HealthCheck, settings

import kit

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def default_settings():
    with kit.configure(language="en", convention="gum"):
        yield


@pytest.fixture(autouse=True)
def no_progress(monkeypatch):
    monkeypatch.setattr("kit.notebook.progress._unsaved", {})
