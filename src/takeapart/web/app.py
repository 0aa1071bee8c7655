"""The routes. All of them are released, and keep working with the same JSON keys."""

import io
import secrets
import tempfile
import threading
from collections import OrderedDict
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, jsonify, request, send_file
from werkzeug.exceptions import HTTPException

from takeapart import examples
from takeapart.errors import Fault, InputError
from takeapart.planner import TIME_LIMIT
from takeapart.report.files import write_plan
from takeapart.report.page.render import asset
from takeapart.risk.confidence import read_confidence
from takeapart.web.runs import AT_ONCE, Busy, Run, Runs
from takeapart.web.source import Edits, Source, described
from takeapart.writer import write

UPLOAD_BYTES = 50_000_000
UPLOAD_FILES = 50
SOURCES_KEPT = 16
LONGEST_SOLVE = 3600
SUGGESTED_NAMES = 3000
LOOPBACK = ("127.0.0.1", "localhost", "[::1]")
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class App(Flask):
    """`given` opens the files that the command named, as they are at that moment."""

    def __init__(self, given: Callable[[], Source] | None = None) -> None:
        super().__init__(__name__, static_folder=None)
        self.config.update(MAX_CONTENT_LENGTH=UPLOAD_BYTES, MAX_FORM_PARTS=UPLOAD_FILES)
        self.given, self.runs = given, Runs()
        self._sources: OrderedDict[str, Source] = OrderedDict()
        self._lock, self._reading = threading.Lock(), threading.Semaphore(AT_ONCE)

        self.before_request(_refuse_other_sites)
        self.after_request(_with_headers)
        self.register_error_handler(InputError, lambda error: _refusal(422, *error.faults))
        self.register_error_handler(HTTPException, _http_refusal)
        self.get("/")(self._home)
        self.get("/app.css", endpoint="css")(lambda: _asset("css"))
        self.get("/app.js", endpoint="js")(lambda: _asset("js"))
        self.get("/api/starts")(self._starts)
        self.post("/api/sources")(self._open)
        self.get("/api/sources/<key>", endpoint="source")(lambda key: self._source(key).shown())
        self.post("/api/sources/<key>/check")(self._check)
        self.post("/api/sources/<key>/tables.xlsx")(self._tables)
        self.post("/api/sources/<key>/runs")(self._start)
        self.get("/api/runs/<key>", endpoint="run")(lambda key: self._run(key).shown())
        self.post("/api/runs/<key>/cancel")(self._cancel)
        self.get("/api/runs/<key>/plan.<any(html, xlsx):ending>")(self._download)

    def _home(self) -> str:
        return _static_file("app.html")

    def _starts(self) -> dict[str, Any]:
        listed = [{"name": name, "about": examples.about(name)} for name in examples.NAMES]
        return {"examples": listed, "given": self.given is not None}

    def _open(self) -> dict[str, Any]:
        uploads = [(file.filename or "", file.read()) for file in request.files.getlist("files")]
        example = request.form.get("example")
        with self._reading:
            if uploads:
                source = Source.from_contents(uploads)
            elif example in examples.NAMES:
                tables = sorted(examples.folder(example).glob("*.csv"))
                source = Source.from_contents([(file.name, file.read_bytes()) for file in tables], example)
            elif self.given and "given" in request.form:
                source = self.given()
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

    def _check(self, key: str) -> dict[str, Any]:
        source, edits = self._source(key), _edits()
        try:
            with self._reading:
                problem = source.problem(edits)
        except InputError as error:
            return {"errors": source.located(error.faults, edits), "warnings": []}
        names = list(problem.index)[:SUGGESTED_NAMES]
        return {"errors": [], "warnings": source.located(problem.warnings, edits), "names": names}

    def _tables(self, key: str) -> Response:
        with self._reading:
            problem = self._source(key).problem(_edits())
            return _attachment("tables.xlsx", lambda path: write(problem, path))

    def _start(self, key: str) -> dict[str, str]:
        source, edits, asked = self._source(key), _edits(), request.get_json()
        limit = asked.get("time_limit", TIME_LIMIT)
        if type(limit) not in (int, float) or not 0 < limit <= LONGEST_SOLVE:
            raise InputError(f"Give a time limit in seconds, above 0 and up to {LONGEST_SOLVE:,}.")
        run = Run(source, edits, limit, _confidence(asked.get("confidence", "")))
        try:
            return {"key": self.runs.start(run, self.runs.get(str(asked.get("previous"))))}
        except Busy:
            abort(429, f"{AT_ONCE} plans are being made already. Wait for one, or cancel it in its tab.")

    def _run(self, key: str) -> Run:
        return self.runs.get(key) or abort(404, "The server no longer has this plan. Plan again.")

    def _cancel(self, key: str) -> dict[str, Any]:
        self._run(key).cancel.set()
        return {}

    def _download(self, key: str, ending: str) -> Response:
        run = self._run(key)
        plan = run.plan or abort(404, "This run has no plan.")
        with self._reading:
            return _attachment(f"plan.{ending}", lambda path: write_plan(plan, path, name=run.source.name))


def _refuse_other_sites() -> None:
    """Any site can make a browser send requests here, even under its own name if that means loopback."""
    host = request.headers.get("Host", "")
    name, _, port = host.rpartition(":")
    if (name if port.isdigit() else host).lower() not in LOOPBACK:
        abort(403, "This server answers only to localhost and 127.0.0.1.")
    elsewhere = request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
    if request.headers.get("Origin", f"http://{host}") != f"http://{host}" or (elsewhere and request.path != "/"):
        abort(403, "This server answers only to its own page.")


def _with_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    return response


def _refusal(status: int, *faults: Fault) -> tuple[Response, int]:
    return jsonify(errors=[described(fault) for fault in faults]), status


def _http_refusal(error: HTTPException) -> tuple[Response, int]:
    message = error.description or error.name
    if error.code == 413:
        message = (
            f"The app takes up to {UPLOAD_FILES} files and {UPLOAD_BYTES // 10**6} MB at once. "
            "For more, name them on the command line: takeapart serve PATH"
        )
    return _refusal(error.code or 500, Fault(message))


def _confidence(typed: object) -> float | None:
    return read_confidence(str(typed)) if str(typed).strip("% ") else None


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


def _static_file(name: str) -> str:
    return (files("takeapart.web") / "static" / name).read_text(encoding="utf-8")


def _asset(kind: str) -> Response:
    """The report's own styles or script, then the app's."""
    own = ("app.css",) if kind == "css" else ("elements.js", "editor.js", "app.js")
    text = "\n".join([asset(f"report.{kind}"), *[asset("instructions.css")] * (kind == "css"), *map(_static_file, own)])
    return Response(text, mimetype="text/css" if kind == "css" else "text/javascript")


def _attachment(name: str, writing: Callable[[Path], None]) -> Response:
    with tempfile.TemporaryDirectory(prefix="takeapart-") as folder:
        writing(path := Path(folder, name))
        return send_file(io.BytesIO(path.read_bytes()), as_attachment=True, download_name=name)
