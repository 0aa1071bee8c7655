"""A hidden folder to work in, at a place that may be protected or shared."""

import os
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Not by `tempfile`, which on Windows takes a refusal for a name in use, and tries two billion more."""
    folder = parent / f".takeapart-{os.urandom(6).hex()}"
    # On Windows, files made in a private folder stay private when they are moved out.
    folder.mkdir(0o777 if sys.platform == "win32" else 0o700)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        with suppress(OSError):  # Windows deletes no read-only file.
            for left in folder.rglob("*"):
                if not left.is_symlink():
                    left.chmod(left.stat().st_mode | stat.S_IWRITE)
            shutil.rmtree(folder, ignore_errors=True)
