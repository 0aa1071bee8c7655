"""The page, its files, and the routes that all work shares."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, send_from_directory

from takeapart import examples
from takeapart.report.files import write_plan
from takeapart.report.page.render import asset
from takeapart.web.guards import guard
from takeapart.web.jobs.routes import JobRoutes
from takeapart.web.runs import Run, Runs
from takeapart.web.sources.routes import SourceRoutes
from takeapart.web.store import Store
from takeapart.web.transfers import STATIC, Opened, attachment, static_text, written

STYLES = ("app.css", "grid/grid.css", "views/results.css")


class App(Flask):
    """`given` opens the files that the command named, as they are at that moment. Jobs are kept in `folder`."""

    def __init__(self, given: Callable[[], Opened] | None = None, folder: Path | None = None) -> None:
        super().__init__(__name__, static_folder=None)
        self.json.sort_keys = False  # type: ignore[attr-defined]
        self.given, self.runs = given, Runs()
        self._scratch = None if folder else tempfile.TemporaryDirectory(prefix="takeapart-")
        guard(self)
        SourceRoutes(self, self.runs, given)
        JobRoutes(self, self.runs, given, Store(Path(self._scratch.name if self._scratch else folder or "")))
        self.get("/", endpoint="home")(lambda: static_text("app.html"))
        self.get("/app.css")(_styles)
        self.get("/app.js")(_script)
        self.get("/page/static/<path:name>")(_module)
        self.get("/api/starts")(self._starts)
        self.get("/api/runs/<key>", endpoint="run")(lambda key: self._run(key).shown())
        self.get("/page/runs/<key>")(self._watched)
        self.post("/api/runs/<key>/cancel")(self._cancel)
        self.get("/api/runs/<key>/plan.<any(html, xlsx):ending>")(self._download)

    def _starts(self) -> dict[str, Any]:
        listed = [{"name": name, "about": examples.about(name)} for name in examples.NAMES]
        return {"examples": listed, "given": self.given is not None}

    def _run(self, key: str) -> Run:
        return self.runs.get(key) or abort(404, "The server no longer has this plan. Plan again.")

    def _watched(self, key: str) -> dict[str, Any]:
        run = self._run(key)
        return run.shown() | {"share": run.share}

    def _cancel(self, key: str) -> dict[str, Any]:
        self._run(key).cancel.set()
        return {}

    def _download(self, key: str, ending: str) -> Response:
        run, name = self._run(key), f"plan.{ending}"
        plan = run.plan or abort(404, "This run has no plan.")
        return attachment(name, written(name, lambda path: write_plan(plan, path, run.name)))


def _styles() -> Response:
    """The report's own, then the app's."""
    styles = asset("report.css"), asset("instructions.css"), *map(static_text, STYLES)
    return Response("\n".join(styles), mimetype="text/css")


def _script() -> Response:
    return Response(f'{asset("report.js")}\nimport "/page/static/main.js";\n', mimetype="text/javascript")


def _module(name: str) -> Response:
    """The type is given, since a Windows registry may call a script plain text."""
    return send_from_directory(STATIC, name, mimetype="text/javascript") if name.endswith(".js") else abort(404)
