import logging

import pytest
from hypothesis import HealthCheck, settings

from matchgraph import tuning
from matchgraph.kernels import runner

settings.register_profile(
    "quick",
    max_examples=35,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "deep", settings.get_profile("quick"), derandomize=False, max_examples=3000
)
settings.load_profile("quick")


@pytest.fixture(params=["always", "never"], ids=["compiled", "uncompiled"])
def both_modes(request, monkeypatch):
    monkeypatch.setattr(runner, "_mode", request.param)


@pytest.fixture
def listed(monkeypatch):
    """Send matrices of moderate size the way of large ones: by shortlists and the auction."""
    monkeypatch.setattr(tuning, "MOST_SMALL_CELLS", 1000)
    monkeypatch.setattr(tuning, "MOST_CACHED_CELLS", 5000)


@pytest.fixture
def tried(caplog):
    """A function that returns the names of the routes tried since it was last called."""
    caplog.set_level(logging.DEBUG, "matchgraph.routes")

    def names():
        messages = caplog.messages
        caplog.clear()
        return messages

    return names


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setattr(runner, "_mode", "always")


@pytest.fixture
def save(tmp_path):
    """A function that writes text or bytes to a file, and returns its path."""

    def write(content, name="costs.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(
            content.encode(encoding) if isinstance(content, str) else content
        )
        return str(tmp_path / name)

    return write
