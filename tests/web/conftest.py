import pytest

from takeapart.web import planning
from takeapart.web.app import App


@pytest.fixture
def client(tmp_path):
    app = App(folder=tmp_path / "kept")
    yield app.test_client()
    app.runs.stop_all(60)


@pytest.fixture
def paused(monkeypatch):
    """The real solver, paused at its first report of a plan until the run is cancelled."""
    solve = planning.solve

    def pausing(*given, progress, cancel):
        def report(news):
            progress(news)
            if news.net_cost is not None:
                cancel.wait(60)

        return solve(*given, progress=report, cancel=cancel)

    monkeypatch.setattr(planning, "solve", pausing)
