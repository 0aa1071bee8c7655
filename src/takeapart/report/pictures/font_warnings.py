"""Keeps Graphviz quiet."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path


@contextmanager
def without_font_warnings() -> Iterator[None]:
    """The fontconfig inside pygraphviz complains, past Python's streams, of settings newer than itself."""
    with os.fdopen(os.dup(2), "w", errors=sys.stderr.errors) as kept, Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 2)
        try:
            with redirect_stderr(kept if sys.stderr is sys.__stderr__ else sys.stderr):
                yield
        finally:
            os.dup2(kept.fileno(), 2)
