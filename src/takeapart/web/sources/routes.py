"""These are released, and keep working with the same JSON keys."""

import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any

from flask import Flask, Response, abort, request

from takeapart import examples
from takeapart.errors import InputError
from takeapart.web.planning import Options, make_plan
from takeapart.web.runs import AT_ONCE, Run, Runs
from takeapart.web.sources.source import Edits, Source
from takeapart.web.transfers import Opened, attachment, open_example, open_uploads, uploads, written
from takeapart.writer import write

SOURCES_KEPT = 16
SUGGESTED_NAMES = 3000


class SourceRoutes:
    def __init__(self, app: Flask, runs: Runs, given: Callable[[], Opened] | None) -> None:
        self.runs, self.given = runs, given
        self._sources: OrderedDict[str, Source] = OrderedDict()
        self._lock, self._reading = threading.Lock(), threading.Semaphore(AT_ONCE)
        app.post("/api/sources")(self.open_source)
        app.get("/api/sources/<key>", endpoint="source")(lambda key: self._source(key).shown())
        app.post("/api/sources/<key>/check")(self.check_source)
        app.post("/api/sources/<key>/tables.xlsx")(self.save_source)
        app.post("/api/sources/<key>/runs")(self.plan_source)

    def open_source(self) -> dict[str, Any]:
        files, example = uploads(), request.form.get("example")
        with self._reading:
            if files:
                source = Source(open_uploads(files))
            elif example in examples.NAMES:
                source = Source(open_example(example))
            elif self.given and "given" in request.form:
                source = Source(self.given())
            else:
                abort(400, "Choose an example or some files.")
        with self._lock:
            self._sources[key := secrets.token_urlsafe(12)] = source
            if len(self._sources) > SOURCES_KEPT:
                self._sources.popitem(last=False)
        return {"key": key} | source.shown()

    def _source(self, key: str) -> Source:
        with self._lock:
            if key not in self._sources:
                abort(410, "The server no longer has these files.")
            self._sources.move_to_end(key)
            return self._sources[key]

    def check_source(self, key: str) -> dict[str, Any]:
        source, edits = self._source(key), _edits()
        try:
            with self._reading:
                problem = source.problem(edits)
        except InputError as error:
            return {"errors": source.located(error.faults, edits), "warnings": []}
        names = list(problem.index)[:SUGGESTED_NAMES]
        return {"errors": [], "warnings": source.located(problem.warnings, edits), "names": names}

    def save_source(self, key: str) -> Response:
        with self._reading:
            problem = self._source(key).problem(_edits())
            return attachment("tables.xlsx", written("tables.xlsx", lambda path: write(problem, path)))

    def plan_source(self, key: str) -> dict[str, str]:
        source, edits, asked = self._source(key), _edits(), request.get_json()
        options = Options.of({name: asked[name] for name in ("time_limit", "confidence") if name in asked})
        previous = self.runs.get(str(asked.get("previous")))

        def work(run: Run) -> dict[str, Any]:
            run.plan, answer = make_plan(run, source.problem(edits), options, previous.plan if previous else None)
            if previous:
                previous.superseded = True
            return answer

        return {"key": self.runs.start(Run(work, lambda faults: source.located(faults, edits), source.name))}


def _edits() -> Edits:
    try:
        return {
            int(table): {
                int(row): None if cells is None else {int(at): _typed(text) for at, text in cells.items()}
                for row, cells in rows.items()
            }
            for table, rows in request.get_json().get("edits", {}).items()
        }
    except (AttributeError, TypeError, ValueError, RecursionError):
        abort(400, "The edits cannot be read. Undo all edits, and make them again.")


def _typed(text: object) -> str:
    if not isinstance(text, str):
        raise TypeError
    return text
