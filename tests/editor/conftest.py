import pytest


@pytest.fixture(autouse=True)
def own_drafts(monkeypatch, tmp_path):
    """Not in the user's cache."""
    monkeypatch.setattr("pedca.editor.drafts.cached_files", lambda name: [tmp_path / "cache" / name])

    def keep(name, write):
        (path := tmp_path / "cache" / name).parent.mkdir(parents=True, exist_ok=True)
        write(path)

    monkeypatch.setattr("pedca.editor.drafts.keep_in_cache", keep)
