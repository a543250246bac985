import pytest

from pedca.jit import caching


@pytest.fixture(autouse=True)
def without_the_cache(monkeypatch):
    """It knows only pedca's sources, so a test's own kernel could come from before a change."""
    monkeypatch.setattr(caching, "cached_files", lambda name: [])
    monkeypatch.setattr(caching, "keep_in_cache", lambda name, write: None)
