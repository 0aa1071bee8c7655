"""The two streams: results to standard output, warnings and progress to standard error."""

import codecs
import errno
import io
import json
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any, TextIO

import typer

from takeapart.report.words import visible

if TYPE_CHECKING:
    from rich.console import RenderableType

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")]

_PLAIN_SIGNS = {"→": ">", "×": "x", "≈": "~", "…": "...", "±": "+/-", "█": "#"}
_WIDEST = 110


def accept_any_text() -> None:
    """On a console that lacks a character, print a stand-in instead of failing."""

    def stand_in(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        missing = error.object[error.start : error.end]
        return "".join(_PLAIN_SIGNS.get(sign) or ascii(sign)[1:-1] for sign in missing), error.end

    codecs.register_error("takeapart", stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="takeapart")


def say(line: str) -> None:
    """One line of the result."""
    _send(sys.stdout, visible(line) + "\n")


def note(line: str) -> None:
    """One line beside the result."""
    _send(sys.stderr, visible(line) + "\n")


def warn(warnings: Iterable[object], already_shown: Container[object] = ()) -> None:
    for warning in warnings:
        if warning not in already_shown:
            note(f"Warning: {warning}")


def print_json(result: dict[str, Any]) -> None:
    _send(sys.stdout, json.dumps(result, indent=2, allow_nan=False) + "\n")


def show(report: "RenderableType") -> None:
    from rich.console import Console

    console = Console(markup=False, emoji=False, highlight=False)
    console.width = min(console.width, _WIDEST) if console.is_terminal else 80
    if console.legacy_windows and console.is_terminal:  # It takes colours by system calls, not as text.
        console.print(report)
        return
    with console.capture() as captured:
        console.print(report)
    _send(sys.stdout, "".join(line.rstrip() + "\n" for line in captured.get().splitlines()))


def output_was_cut() -> bool:
    """Whether text that others printed, such as the help, is stuck in a closed pipe. It is then dropped."""
    sent = [_send(stream, "") for stream in (sys.stdout, sys.stderr)]
    return not all(sent)


def _send(stream: TextIO, text: str) -> bool:
    """A reader that has gone, such as `head`, ends the printing but not the work or its exit code."""
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Windows calls a closed pipe an invalid argument.
        if not (isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return False
    return True


@contextmanager
def progress_line(every: float = 3.0) -> Iterator[Callable[[str], None]]:
    """Show the latest text given, once work has taken a while: in place on a terminal, else line by line."""
    latest, start, done = ["Working"], time.monotonic(), threading.Event()
    in_place = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"

    def keep_showing() -> None:
        pause, width = (1.0 if in_place else every), 0
        while not done.wait(pause):
            line = visible(f"{time.monotonic() - start:3.0f} s  {latest[0]}")
            if in_place:
                # There is room left for the ^C that the terminal echoes.
                width, pause = min(max(width, len(line)), shutil.get_terminal_size().columns - 3), 0.2
                _send(sys.stderr, f"\r{line:{width}.{width}}")
            else:
                note(line)
        if width:
            _send(sys.stderr, f"\r{'':{width + 2}}\r")

    thread = threading.Thread(target=keep_showing, daemon=True)
    thread.start()
    try:
        yield lambda text: latest.__setitem__(0, text)
    finally:
        done.set()
        thread.join()
