"""What holds for every route: who is answered, how much is taken, and how a refusal reads."""

from typing import Any

from flask import Flask, Response, abort, jsonify, request
from werkzeug.exceptions import HTTPException

from takeapart.errors import Fault, InputError
from takeapart.report import words

UPLOAD_BYTES = 50_000_000
UPLOAD_FILES = 50
LOOPBACK = ("127.0.0.1", "localhost", "[::1]")
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def guard(app: Flask) -> None:
    app.config.update(MAX_CONTENT_LENGTH=UPLOAD_BYTES, MAX_FORM_PARTS=UPLOAD_FILES)
    app.before_request(_refuse_other_sites)
    app.before_request(_refuse_too_much)
    app.after_request(_with_headers)
    app.register_error_handler(InputError, lambda error: _refusal(422, *error.faults))
    app.register_error_handler(HTTPException, _http_refusal)


def described(fault: Fault) -> dict[str, Any]:
    return {"place": words.visible(str(fault.place)), "message": words.visible(fault.message)}


def _refuse_other_sites() -> None:
    """Any site can make a browser send requests here, even under its own name if that means loopback."""
    host = request.headers.get("Host", "")
    name, _, port = host.rpartition(":")
    if (name if port.isdigit() else host).lower() not in LOOPBACK:
        abort(403, "This server answers only to localhost and 127.0.0.1.")
    elsewhere = request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
    if request.headers.get("Origin", f"http://{host}") != f"http://{host}" or (elsewhere and request.path != "/"):
        abort(403, "This server answers only to its own page.")


def _refuse_too_much() -> None:
    if (request.content_length or 0) > (request.max_content_length or UPLOAD_BYTES):
        abort(413)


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
