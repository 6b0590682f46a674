import os

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Hypothesis also draws the constants of whichever of our modules are loaded, which depends on the tests that a worker
# ran before. That would undo the seed, and there is no setting for it.
providers._get_local_constants = lambda: providers._local_constants


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compile once, before any parallel worker starts."""
    if not hasattr(session.config, "workerinput"):
        from zirconia.bank.warmup import kernels_are_cached, warm_up

        if not kernels_are_cached():
            warm_up()


@pytest.fixture(autouse=True)
def user_folder(tmp_path_factory, monkeypatch):
    """No test sees the real user's bank, settings or autosaves."""
    folder = tmp_path_factory.mktemp("user")
    monkeypatch.setenv("ZIRCONIA_HOME", str(folder))
    return folder
